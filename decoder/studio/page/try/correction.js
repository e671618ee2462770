// What was really said: to explain a result by it, or to keep the recording with it.

import { button, byId, element, fill, notice } from "../core/dom.js";
import { emit, on, state } from "../core/state.js";
import { showTab } from "../core/tabs.js";
import { Task } from "../core/task.js";

const CAUSES = {
  right: ["good", "It was heard rightly"],
  rejected: ["doubtful", "It was not accepted"],
  not_in_grammar: ["doubtful", "The grammar lacks this sentence"],
  pruned: ["doubtful", "The search dropped this sentence too early"],
  outscored: ["doubtful", "The model prefers other words"],
};

const task = new Task("correction-task");
const said = byId("said");
let corrected = null; // the attempt to which the text belongs

export function startCorrection() {
  on("decoded", (result) => {
    const { attempt } = state;
    byId("correction").hidden = attempt.audio === undefined;
    fill(byId("explanation"));
    if (attempt === corrected) return;
    task.cancel();
    corrected = attempt;
    // A rejected guess is seldom what was said, so it is not offered as a label.
    said.value = attempt.said ?? (result.status === "ok" ? result.text : "");
    byId("keep").disabled = attempt.said !== null;
  });
  byId("saying").onsubmit = (event) => {
    event.preventDefault();
    fill(byId("explanation"));
    task.run("Looking for the cause", explain, null);
  };
  byId("keep").onclick = () => task.run("Keeping the recording", keep);
}

async function explain(job) {
  if (!said.value.trim()) {
    throw new Error("Type the words that were said, and then choose Explain.");
  }
  const fields = { ...state.attempt, said: said.value };
  const { cause, reason, advice, picture } = await job("explain", fields);
  const [tone, title] = CAUSES[cause] ?? ["doubtful", cause];
  const alt = "The sound, the words and phones of both sentences, and the active cells over time";
  const found = notice(tone, [element("strong", {}, `${title}. `), reason, " ", withCode(advice)]);
  const image = element("img", { src: `data:image/png;base64,${picture}`, alt });
  fill(byId("explanation"), found, element("div", { class: "scrolls", tabindex: 0 }, image));
  await image.decode();
  byId("explanation").scrollIntoView({ block: "nearest" });
}

/** Advice is written for a terminal, with its commands between backticks. */
function withCode(advice) {
  return advice?.split("`").map((part, place) => (place % 2 ? element("code", {}, part) : part));
}

async function keep(job) {
  byId("keep").disabled = true; // a second copy would count twice
  try {
    const row = await job("keep", { ...state.attempt, said: said.value });
    const message = row.said ? `Kept as “${row.said}”.` : "Kept as noise or other talk.";
    const onward = button("Measure", () => showTab("measure"), "small");
    fill(byId("explanation"), notice("good", message, onward));
    byId("explanation").scrollIntoView({ block: "nearest" });
    emit("kept", row);
  } catch (error) {
    byId("keep").disabled = false;
    throw error;
  }
}
