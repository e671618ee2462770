// Starts the studio. Each part finds its own elements in index.html.

import { startCells } from "./cells.js";
import { getJson } from "./core/api.js";
import { byId } from "./core/dom.js";
import { restoreChoices } from "./core/state.js";
import { startTabs } from "./core/tabs.js";
import { Task } from "./core/task.js";
import { startMeasuring } from "./measure/kept.js";
import { startProfile } from "./measure/profile.js";
import { startRecipes } from "./recipes.js";
import { startCorrection } from "./try/correction.js";
import { startInputs } from "./try/inputs.js";
import { startListening } from "./try/listening.js";
import { startChecks } from "./write/checks.js";
import { startDocument } from "./write/document.js";
import { startModels } from "./write/models.js";

new Task("start-task").run("Opening the studio", async () => {
  const setup = await getJson("setup");
  restoreChoices(setup);
  for (const place of document.querySelectorAll("[data-folder]")) place.textContent = setup.folder;
  startModels();
  startChecks();
  startInputs();
  startListening();
  startCorrection();
  startMeasuring();
  startProfile();
  startCells();
  startRecipes();
  startTabs();
  await startDocument();
  byId("write").parentElement.hidden = false;
});
