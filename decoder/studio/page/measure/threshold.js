// Right answers against wrong accepts, as the threshold moves.

import { chart } from "../core/chart.js";
import { byId, element, fill } from "../core/dom.js";
import { percent } from "../core/format.js";
import { OUTCOMES, outcomeOf } from "./outcomes.js";

const STEPS = 100;

export function showTradeOff(rows, threshold) {
  const count = (outcome, at) => rows.filter((row) => outcomeOf(row, at) === outcome).length;
  const tile = (outcome) =>
    element(
      "div",
      { class: outcome.tone },
      element("strong", {}, count(outcome, threshold)),
      outcome.label,
    );
  const curve = (outcome, tone) => ({
    label: outcome.label,
    tone,
    points: Array.from({ length: STEPS + 1 }, (_, step) => [step, count(outcome, step / STEPS)]),
  });
  byId("threshold").value = threshold;
  byId("threshold-value").textContent = percent(threshold);
  fill(byId("tally"), rows.length > 0 && Object.values(OUTCOMES).map(tile));
  const plot = {
    title: "Right answers and wrong accepts at each threshold",
    xLabel: "Threshold (%)",
    xMax: STEPS,
    height: 150,
    series: [curve(OUTCOMES.right, "first"), curve(OUTCOMES.wrong, "second")],
    marker: STEPS * threshold,
  };
  fill(byId("threshold-chart"), rows.length > 0 && chart(plot));
}
