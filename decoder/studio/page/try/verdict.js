// The status of a result, in plain words.

import { element } from "../core/dom.js";
import { percent } from "../core/format.js";
import { state } from "../core/state.js";

const STATUSES = {
  ok: ["good", "Accepted"],
  rejected: ["bad", "Rejected"],
  incomplete: ["doubtful", "Unfinished"],
  silence: ["", "Silence"],
};

export function verdict(result, attempt) {
  const [tone, title] = STATUSES[result.status];
  const isTyped = attempt.audio === undefined;
  const text = isTyped && result.status !== "ok" ? attempt.said : result.text;
  const badge = element("strong", { class: `badge ${tone}` }, title);
  const reason = isTyped ? reasonForText(result) : reasonForSpeech(result);
  const kind = result.status === "ok" ? "sentence" : "sentence guess";
  return [
    element("div", { class: "row" }, badge, element("p", { class: "reason" }, reason)),
    text && element("p", { class: kind, dir: "auto" }, text),
  ];
}

function reasonForText({ status, reason }) {
  if (status === "silence") return "There are no words in this.";
  return reason ?? "This is a sentence of the grammar.";
}

function reasonForSpeech({ status, confidence, text, words, gaps }) {
  if (status === "silence") return "No speech was heard.";
  if (status === "incomplete") return "The speech stopped before the sentence was whole.";
  if (status === "ok") return `The decoder is ${percent(confidence ?? 1)} sure of this sentence.`;
  const { threshold } = state.choices;
  if (!text || confidence === null || confidence >= threshold) {
    return "This does not sound like a sentence of the grammar.";
  }
  const figures = `${percent(confidence)} sure, and needs ${percent(threshold)}`;
  return `This is only the best guess. The decoder is ${figures}. ${chiefDoubt(words, gaps)}`;
}

function chiefDoubt(words, gaps) {
  const judged = [...words, ...gaps].filter((span) => span.confidence !== null);
  const [weakest] = judged.toSorted((one, other) => one.confidence - other.confidence);
  if (weakest === undefined || weakest.confidence >= state.choices.threshold) return "";
  if (gaps.includes(weakest)) return "There seems to be more speech than these words.";
  return `It doubts “${weakest.word}” most.`;
}
