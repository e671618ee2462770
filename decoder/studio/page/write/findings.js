// What checking a grammar has found, in words.

import { element, notice } from "../core/dom.js";
import { counted, number } from "../core/format.js";

const LARGE = 1e12; // a larger number of sentences is given as a power of ten
const MOST_UNFOLDED = 8; // a longer list is folded at first

export function findings(report) {
  const pair = (sign) => (texts) => texts.join(` ${sign} `);
  const guess = ([word, phones]) => [word, " ", element("code", {}, phones)];
  const size = `${counted(report.words, "word")}, ${sentences(report.sentences)}.`;
  return [
    element("p", { class: "summary" }, element("strong", {}, "The grammar works. "), size),
    report.warnings.map((warning) => notice("doubtful", warning)),
    group("Guessed pronunciations", report.guesses.map(guess), {
      count: report.guessCount,
      advice: "No dictionary has these words. Correct a guess in a file for --lexicon.",
    }),
    group("Words that sound close", report.close.map(pair("/")), {
      count: report.closeCount,
      advice: "They fit in the same place, so one may be heard for the other.",
    }),
    group("Sentences that sound the same", report.alike.map(pair("="))),
    group("Sentences with two sets of slots", report.ambiguous),
    group("Unused rules", report.unused),
    group("Rules that can never finish", report.endless),
    group("Empty categories", report.empty, { advice: "Fill each with --words NAME=FILE." }),
  ];
}

function sentences({ count, relation }) {
  if (count === null) return `${relation === "endless" ? "endlessly" : "very"} many sentences`;
  if (count >= LARGE) return `about 10^${Math.round(Math.log10(count))} sentences`;
  return `${relation === "exactly" ? "" : `${relation} `}${counted(count, "sentence")}`;
}

function group(title, items, { count = items.length, advice = null } = {}) {
  if (count === 0) return null;
  const chips = items.map((item) => element("li", { dir: "auto" }, item));
  const unlisted = count - items.length;
  if (unlisted > 0) chips.push(element("li", {}, `and ${number(unlisted)} more`));
  return element(
    "details",
    { open: count <= MOST_UNFOLDED ? "" : null },
    element("summary", {}, title, " ", element("span", { class: "pill" }, number(count))),
    advice && element("p", { class: "muted" }, advice),
    element("ul", { class: "chips" }, chips),
  );
}
