// The cell study: the paper's table, and the active cells over time.

import { chart } from "./core/chart.js";
import { button, byId, download, element, fill, table } from "./core/dom.js";
import { draftKey, on, SPOKEN, state } from "./core/state.js";
import { Task } from "./core/task.js";
import { snippet } from "./recipes.js";

const RATIO = "“With” and “without” refer to word cells, which save work if the ratio is above 1.";

const task = new Task("cells-task");
let countedWith = null; // the key of the draft

export function startCells() {
  byId("counting").onsubmit = (event) => {
    event.preventDefault();
    byId("study").classList.add("stale");
    task.run("Counting", count, null);
  };
  for (const event of ["edited", "chosen"]) on(event, markIfStale);
  on("opened", clearStudy);
}

function markIfStale() {
  byId("study").classList.toggle("stale", countedWith !== draftKey());
}

function clearStudy() {
  task.cancel();
  fill(byId("study"));
  byId("cells-empty").hidden = false;
}

async function count(job) {
  const isOfAttempt = byId("cells-source").value === "tried";
  if (isOfAttempt && state.attempt?.audio === undefined) {
    throw new Error("Try a recording first, or choose all kept recordings.");
  }
  const choices = { beams: byId("beams").value, merge: byId("merge").checked };
  const key = draftKey();
  const study = await job("count_cells", { ...(isOfAttempt && state.attempt), ...choices });
  const save = button("Download CSV", () => download("cells.csv", study.csv), "small");
  const notes = element("p", { class: "muted reason" }, [RATIO, ...study.notes].join(" "));
  byId("cells-empty").hidden = true;
  countedWith = key;
  markIfStale();
  fill(
    byId("study"),
    element("div", { class: "scrolls", tabindex: 0 }, figures(study.columns)),
    element("div", { class: "row" }, notes, save),
    study.active && overTime(study.active),
    !(isOfAttempt && state.attempt?.name === SPOKEN) &&
      snippet("The same on the command line", study.command),
  );
}

/** Each beam is a column, so that the table fits beside the editor. */
function figures([beams, ...measures]) {
  const rows = measures.map(({ heading, figures, intervals }) => [
    heading,
    ...figures.map((figure, place) => [figure, " ", element("small", {}, intervals[place])]),
  ]);
  return table(["", ...beams.figures.map((beam) => `Beam ${beam}`)], rows, "figures");
}

function overTime({ name, beam, seconds, shared, unshared, words }) {
  const title = `Active phone cells at beam ${beam ?? "inf"}`;
  const line = (label, tone, counts) => ({
    label,
    tone,
    points: counts.map((count, frame) => [seconds[frame], count]),
  });
  const plot = {
    title,
    xLabel: "Time (s)",
    xMax: Math.max(seconds.at(-1), 0.1),
    height: 240,
    series: [line("Without word cells", "second", unshared), line("With them", "first", shared)],
    bands: words.map(({ word, start, end }) => ({ label: word, start, end })),
  };
  const heading = element("h3", {}, title, " ", element("bdi", { class: "muted" }, name));
  return element("section", { class: "card" }, heading, chart(plot));
}
