// The sound, with the words and the gaps over it. A click on one plays it.

import { element, svgElement } from "../core/dom.js";
import { percent } from "../core/format.js";

const MARGIN_SECONDS = 0.35; // shown around the speech
const LEAST_PIXELS_A_SECOND = 130; // with fewer, the labels would collide, so it scrolls instead
const BARS_A_SECOND = 60;
const SURE = 0.9;

export function waveform({ words, gaps }, player, name) {
  const spans = [...words, ...gaps].toSorted((one, other) => one.start - other.start);
  const last = Math.max(...spans.map((span) => span.end));
  const start = spans.length ? Math.max(0, spans[0].start - MARGIN_SECONDS) : 0;
  const end = spans.length ? Math.min(player.seconds, last + MARGIN_SECONDS) : player.seconds;
  const share = (seconds) => `${(100 * seconds) / (end - start)}%`;

  const play = (from, to) => async (event) => {
    const pressed = event.currentTarget;
    pressed.classList.add("playing");
    await player.play(from, to);
    pressed.classList.remove("playing");
  };
  const region = (span) => {
    const isGap = span.word === undefined;
    const label = isGap ? "gap" : span.word;
    const confidence = span.confidence === null ? "" : percent(span.confidence);
    const meaning = isGap
      ? `No word explains this sound. It is ${confidence} likely to be harmless.`
      : `The decoder is ${confidence} sure of this word.`;
    const attributes = {
      class: `region ${isGap ? "gap" : "word"} ${toneOf(span.confidence)}`,
      style: { left: share(span.start - start), width: share(span.end - span.start) },
      title: confidence && meaning,
      onclick: play(span.start, span.end),
    };
    const text = element("span", {}, element("bdi", {}, label), element("small", {}, confidence));
    return element("button", attributes, text);
  };
  const track = element(
    "div",
    {
      class: "track",
      style: { minWidth: `${spans.length && LEAST_PIXELS_A_SECOND * (end - start)}px` },
    },
    bars(player.peaks(start, end, Math.max(Math.round(BARS_A_SECOND * (end - start)), 120))),
    element("div", {}, spans.map(region)),
  );
  const hint = gaps.length ? "A gap is sound that no word explains" : "Click a word to hear it";
  const caption = element(
    "figcaption",
    { class: "row" },
    element("button", { class: "small", onclick: play(0, player.seconds) }, "Play all"),
    element("span", { class: "muted" }, `${name}, ${player.seconds.toFixed(1)} s`),
    element("span", { class: "spacer" }),
    words.length > 0 && element("span", { class: "muted" }, hint),
  );
  return element("figure", {}, element("div", { class: "scrolls" }, track), caption);
}

function toneOf(confidence) {
  if (confidence === null || confidence >= SURE) return "";
  return confidence >= 0.5 ? "doubtful" : "bad";
}

function bars(peaks) {
  const loudest = Math.max(...peaks, 0.01);
  const strokes = peaks.map((peak, place) => {
    const height = Math.max(peak / loudest, 0.015);
    return `M${place + 0.5} ${-height}V${height}`;
  });
  const frame = { viewBox: `0 -1.1 ${peaks.length} 2.2`, preserveAspectRatio: "none" };
  const path = svgElement("path", { d: strokes.join("") });
  return svgElement("svg", { ...frame, "aria-hidden": "true" }, path);
}
