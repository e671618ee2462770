// The kept recordings, and how the last run of each compares with the one before.

import { getBlob, getJson } from "../core/api.js";
import { button, byId, element, fill, table } from "../core/dom.js";
import { percent } from "../core/format.js";
import { choose, draft, on, state } from "../core/state.js";
import { recall, remember } from "../core/storage.js";
import { Task } from "../core/task.js";
import { tryRecording } from "../try/attempt.js";
import { changeOf, outcomeOf } from "./outcomes.js";
import { showTradeOff } from "./threshold.js";

export const measuring = new Task("measure-task");

let entries = []; // as the manifest lists them
let runs; // the `last` and the `earlier` row of each recording by its name, and the last `draft`

// The threshold is applied here, so moving it needs no new run.
const measuredDraft = () => JSON.stringify({ ...draft(), threshold: null });

export function startMeasuring() {
  runs = recall("runs") ?? { last: {}, earlier: {}, draft: null };
  byId("run-all").onclick = () => measuring.run("Running the recordings", runAll);
  byId("threshold").oninput = ({ target }) => choose({ threshold: target.valueAsNumber });
  on("kept", (row) => {
    if (entries.length === 0) runs.draft = measuredDraft();
    runs.last[row.name] = row;
    remember("runs", runs);
    list();
  });
  on("tab", (id) => id === "measure" && list());
  for (const event of ["chosen", "ready"]) on(event, show);
  list();
}

async function list() {
  try {
    entries = await getJson("kept");
  } catch (error) {
    measuring.run("", () => Promise.reject(error), list);
  }
  show();
}

async function runAll(job) {
  const measured = measuredDraft();
  const rows = await job("measure");
  const last = Object.fromEntries(rows.map((row) => [row.name, row]));
  runs = { last, earlier: runs.last, draft: measured };
  remember("runs", runs);
  await list();
}

function show() {
  const { threshold } = state.choices;
  const isEmpty = entries.length === 0;
  for (const id of ["measure-actions", "kept", "kept-place"]) byId(id).hidden = isEmpty;
  byId("measure-empty").hidden = !isEmpty;
  byId("kept-count").hidden = isEmpty;
  byId("kept-count").textContent = entries.length;

  const lines = entries.map((entry) => {
    const row = runs.last[entry.name]?.said === entry.said ? runs.last[entry.name] : null;
    return { entry, row, change: changeOf(row, runs.earlier[entry.name], threshold) };
  });
  showTradeOff(lines.map(({ row }) => row).filter(Boolean), threshold);
  fill(byId("changes"), summary(lines));
  const changedFirst = lines.toSorted((one, other) => priority(other) - priority(one));
  fill(byId("kept"), table(["Said", "Best guess", "Sure", "Outcome"], changedFirst.map(cells)));
}

const priority = ({ change }) => (change < 0 ? 2 : change);

function summary(lines) {
  if (lines.some(({ row }) => !row)) return "Some recordings have not been run.";
  if (runs.draft !== measuredDraft()) return "Something has changed since the last run.";
  if (Object.keys(runs.earlier).length === 0) return null;
  const [better, worse] = [1, -1].map((way) => lines.filter(({ change }) => change === way).length);
  return better + worse
    ? `${better} got better and ${worse} got worse.`
    : "Nothing got better or worse.";
}

function cells({ entry, row, change }) {
  const { name, said } = entry;
  const path = `${state.setup.folder}/${name}`;
  const open = () => tryRecording(path, () => getBlob("kept/audio", { name }), said ?? "");
  const link = button(said || (said === null ? name : "(noise or other talk)"), open, "link");
  if (!row) return [link, "", "", element("span", { class: "muted" }, "Not run")];
  const { label, tone } = outcomeOf(row, state.choices.threshold);
  const trend = change > 0 ? ["good", "↑ better"] : ["bad", "↓ worse"];
  const heard = row.error ?? (row.isRight ? "The same" : row.heard);
  return [
    [link, said && row.isOtherSpeech && element("p", { class: "muted" }, "Not in the grammar")],
    element("bdi", { class: row.isRight ? "muted" : null }, heard),
    row.confidence === null ? "" : percent(row.confidence),
    [
      element("span", { class: `badge ${tone}` }, label),
      change !== 0 && element("strong", { class: `trend ${trend[0]}` }, trend[1]),
    ],
  ];
}
