// The commands and the Python that do the same outside the page.

import { button, byId, element, fill, notice } from "./core/dom.js";
import { on, state } from "./core/state.js";
import { Task } from "./core/task.js";

const COPIED_MS = 1500;

const task = new Task("code-task");

export function startRecipes() {
  for (const event of ["tab", "ready", "saved"]) {
    on(event, () => byId("code").hidden || task.run("Writing the commands", show));
  }
}

export function snippet(title, code) {
  const copy = button(
    "Copy",
    async () => {
      await navigator.clipboard.writeText(code);
      copy.textContent = "Copied";
      setTimeout(() => (copy.textContent = "Copy"), COPIED_MS);
    },
    "quiet small",
  );
  const heading = element("div", { class: "row" }, element("h3", {}, title), copy);
  return element("section", { class: "snippet" }, heading, element("pre", {}, code));
}

async function show(job) {
  const name = state.attempt?.name?.startsWith("builtin:") ? state.attempt.name : null;
  const { commands, python, grammar } = await job("recipe", { name });
  const step = state.setup.canSave ? "Save" : "Download";
  fill(
    byId("recipes"),
    !state.isSaved && notice("doubtful", `${step} the grammar first. These read ${grammar}.`),
    snippet("In Python", python),
    commands.map(([title, command]) => snippet(title, command)),
  );
}
