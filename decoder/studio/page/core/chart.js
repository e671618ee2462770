// Lines on two axes that begin at zero. It is drawn again when its width changes.

import { element, fill, svgElement } from "./dom.js";
import { number } from "./format.js";

const MARGIN = { left: 54, right: 14, top: 12, bottom: 38 };
const BAND_LABEL_HEIGHT = 26;

/**
 * `plot` has a `title`, an `xLabel`, an `xMax`, a `height`, and `series` of { label, tone, points }.
 * It may have `bands` of { label, start, end }, and an x at which to draw a `marker`.
 */
export function chart(plot) {
  const canvas = element("div", { style: { height: `${plot.height}px` } });
  const observer = new ResizeObserver(() => {
    if (!canvas.isConnected) observer.disconnect();
    else if (canvas.clientWidth) fill(canvas, drawing(plot, canvas.clientWidth));
  });
  observer.observe(canvas);
  const keys = plot.series.map(({ label, tone }) =>
    element("span", { class: `key ${tone}` }, label),
  );
  return element("figure", { class: "chart" }, element("figcaption", {}, keys), canvas);
}

function drawing({ title, xLabel, xMax, height, series, bands = [], marker }, width) {
  const heights = series.flatMap(({ points }) => points.map((point) => point[1]));
  const yMax = 1.05 * heights.reduce((one, other) => Math.max(one, other), 1);
  const top = MARGIN.top + (bands.length ? BAND_LABEL_HEIGHT : 0);
  const [bottom, right] = [height - MARGIN.bottom, width - MARGIN.right];
  const x = (value) => MARGIN.left + (value / xMax) * (right - MARGIN.left);
  const y = (value) => bottom - (value / yMax) * (bottom - top);
  const text = (label, at, level, anchor = "middle") =>
    svgElement("text", { x: at, y: level, "text-anchor": anchor }, label);
  const path = (kind, d) => svgElement("path", { class: kind, d });

  const shaded = bands.map(({ label, start, end }, place) => [
    path(`band band-${place % 2}`, `M${x(start)} ${top}H${x(end)}V${bottom}H${x(start)}`),
    text(label, x((start + end) / 2), top - 5 - 13 * (place % 2)),
  ]);
  const levels = ticks(yMax, 4)
    .filter(Number.isInteger)
    .map((value) => [
      path("grid", `M${MARGIN.left} ${y(value)}H${right}`),
      text(number(value), MARGIN.left - 8, y(value) + 4, "end"),
    ]);
  const lines = series.map(({ tone, points }) =>
    path(`line ${tone}`, `M${points.map((point) => `${x(point[0])} ${y(point[1])}`).join("L")}`),
  );
  return svgElement(
    "svg",
    { width, height, role: "img", "aria-label": title },
    shaded,
    levels,
    ticks(xMax, 6).map((value) => text(number(value), x(value), bottom + 16)),
    text(xLabel, x(xMax / 2), height - 4),
    lines,
    marker !== undefined && path("marker", `M${x(marker)} ${top}V${bottom}`),
  );
}

/** At most about `count` round numbers from zero. */
function ticks(highest, count) {
  const unit = 10 ** Math.floor(Math.log10(highest / count));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit * count >= highest);
  return Array.from({ length: Math.floor(highest / step) + 1 }, (_, place) => place * step);
}
