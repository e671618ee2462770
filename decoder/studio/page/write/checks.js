// After each change the grammar is parsed, then checked with its model, and then made ready.

import { button, byId, element, fill, notice } from "../core/dom.js";
import { emit, on } from "../core/state.js";
import { Task } from "../core/task.js";
import { goTo, markProblems } from "./editor.js";
import { findings } from "./findings.js";

const TYPING_PAUSE_MS = 250;

const parsing = new Task("parse-task");
const checking = new Task("check-task");
let timer;
let seed = 0;
let isParsed = false;
let checks = Promise.resolve();
let isCheckWaiting = false;

export function startChecks() {
  on("edited", () => {
    isParsed = false;
    clearTimeout(timer);
    timer = setTimeout(parse, TYPING_PAUSE_MS);
  });
  on("chosen", (changes) => {
    if ("grammar" in changes) isParsed = false;
    if ("model" in changes) checking.cancel(); // its download is no longer wanted
    if ("model" in changes || "useProfile" in changes) queueCheck();
  });
  on("opened", () => fill(byId("findings")));
  byId("more-samples").onclick = () => {
    seed += 1;
    parsing.run("Drawing sentences", async (job) => showParsed(await job("parse", { seed })));
  };
}

function parse() {
  byId("report").scrollTop = 0; // where errors and the Cancel button appear
  byId("findings").classList.add("stale");
  parsing.run("Building the grammar", async (job) => {
    const parsed = await job("parse", { seed });
    showParsed(parsed);
    isParsed = parsed.error === null;
    if (isParsed) queueCheck();
  });
}

/** Typing never cancels a check, because that may be downloading the model. */
function queueCheck() {
  if (isCheckWaiting) return;
  isCheckWaiting = true;
  checks = checks.then(() => {
    isCheckWaiting = false;
    return isParsed && checking.run("Checking the words with the model", check, queueCheck);
  });
}

async function check(job) {
  byId("findings").classList.add("stale");
  const report = await job("check").catch((error) => {
    fill(byId("findings"));
    throw error;
  });
  if (!isParsed || isCheckWaiting) return;
  fill(byId("findings"), findings(report));
  byId("findings").classList.remove("stale");
  emit("checked", report);
  await job("prepare");
  emit("ready");
}

function showParsed({ error, warnings, samples }) {
  const problems = warnings.map((each) => ({ ...each, tone: "doubtful" }));
  if (error) problems.unshift({ ...error, tone: "bad" });
  markProblems(problems);
  fill(byId("problems"), problems.map(problemNotice));
  if (error) fill(byId("findings"));
  const item = (text) =>
    element(
      "li",
      { dir: "auto" },
      button(text, () => emit("sample", text), "link"),
    );
  fill(byId("sample-list"), samples.map(item));
  byId("samples").hidden = samples.length === 0;
}

function problemNotice({ tone, message, line, column }) {
  const place = line !== null && button(`Line ${line}`, () => goTo(line, column), "small");
  const detail = column !== null && element("span", { class: "muted" }, ` (column ${column})`);
  const shown = notice(tone, [message, detail]);
  if (place) shown.prepend(place);
  return shown;
}
