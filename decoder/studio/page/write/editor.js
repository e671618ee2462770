// The editor. A transparent text area lies over numbered, coloured copies of its lines.

import { byId, element } from "../core/dom.js";

// A string, a comment, a directive, or the name that a line defines. It suits most formats.
const TOKENS =
  /("(?:[^"\\]|\\.)*")|((?<!\S)(?:\/\/|# ).*)|(^\s*[%#]\w+|->)|(^[\w?!$<> ]+(?=[:=]))/g;
const KINDS = ["string", "comment", "keyword", "name"];
const MOST_COLOURED = 2000; // characters in a line

const source = byId("source");
const lines = byId("lines");
let shown = []; // the text of each copy

export function onEdit(listener) {
  source.addEventListener("input", () => {
    copyLines();
    listener(source.value);
  });
}

/** Null stands for a grammar that cannot be edited. */
export function showText(text) {
  source.value = text ?? "This shipped grammar has no single text that could be edited.";
  source.readOnly = text === null;
  copyLines();
}

/** Each problem has a `line`, which may be null, and a `tone`. */
export function markProblems(problems) {
  for (const line of lines.querySelectorAll("[data-tone]")) delete line.dataset.tone;
  for (const { line, tone } of problems.toReversed()) {
    if (line !== null) lines.children[Math.min(line, shown.length) - 1].dataset.tone = tone;
  }
  source.setAttribute(
    "aria-invalid",
    problems.some((each) => each.tone === "bad"),
  );
}

export function goTo(line, column) {
  const before = shown.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  const offset = before + [...(shown[line - 1] ?? "")].slice(0, (column ?? 1) - 1).join("").length;
  source.focus({ preventScroll: true });
  source.setSelectionRange(offset, offset);
  lines.children[line - 1]?.scrollIntoView({ block: "center" });
}

/** Only the lines between the first and the last change are made anew. */
function copyLines() {
  const texts = source.value.split("\n");
  const shorter = Math.min(texts.length, shown.length);
  let [first, last] = [0, 0];
  while (first < shorter && texts[first] === shown[first]) first += 1;
  while (first + last < shorter && texts.at(-1 - last) === shown.at(-1 - last)) last += 1;
  const changed = new Range();
  changed.setStart(lines, first);
  changed.setEnd(lines, shown.length - last);
  changed.deleteContents();
  const fresh = new DocumentFragment();
  for (const text of texts.slice(first, texts.length - last)) fresh.append(coloured(text));
  changed.insertNode(fresh);
  shown = texts;
}

function coloured(text) {
  const parts = [];
  let done = 0;
  for (const match of text.slice(0, MOST_COLOURED).matchAll(TOKENS)) {
    const kind = KINDS[match.slice(1).findIndex(Boolean)];
    parts.push(text.slice(done, match.index), element("span", { class: kind }, match[0]));
    done = match.index + match[0].length;
  }
  return element("div", {}, parts, text.slice(done));
}
