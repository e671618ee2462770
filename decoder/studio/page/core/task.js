// A place in the page that shows some work while it is busy, and why if it fails.

import { runJob } from "./api.js";
import { button, byId, element, fill, notice } from "./dom.js";
import { percent } from "./format.js";
import { draft } from "./state.js";

const PATIENCE_MS = 350; // quicker work shows nothing, so that the page does not flicker

export class Task {
  #place;
  #controller = null;

  constructor(id) {
    this.#place = byId(id);
  }

  /**
   * Cancel any earlier work here, and do this. `work` is given a function that runs a job on the
   * draft, and the signal of cancelling. `retry` is what the button after a failure does.
   */
  async run(label, work, retry = () => this.run(label, work)) {
    this.cancel();
    const controller = (this.#controller = new AbortController());
    const busy = busyLine(label, () => {
      this.cancel();
      fill(this.#place, notice("", "Cancelled.", retry && button("Start again", retry, "small")));
    });
    const timer = setTimeout(() => fill(this.#place, busy.line), PATIENCE_MS);
    controller.signal.addEventListener("abort", () => clearTimeout(timer));
    const job = (name, fields) =>
      runJob(name, { ...draft(), ...fields }, controller.signal, busy.update);
    let failure = null;
    try {
      await work(job, controller.signal);
    } catch (error) {
      failure = notice("bad", error.message, retry && button("Try again", retry, "small"));
    }
    clearTimeout(timer);
    if (!controller.signal.aborted) fill(this.#place, failure);
  }

  /** This also clears what is shown. */
  cancel() {
    this.#controller?.abort();
    fill(this.#place);
  }
}

function busyLine(label, cancel) {
  const text = element("p", {}, `${label}…`);
  const detail = element("span", { class: "muted", "aria-hidden": "true" });
  const bar = element("progress", { "aria-label": label });
  const progress = element("div", { class: "row", hidden: "" }, bar, detail);
  const line = element(
    "div",
    { class: "notice busy", role: "status" },
    element("span", { class: "spinner" }),
    text,
    button("Cancel", cancel, "small"),
    progress,
  );
  function update({ work, step, share }) {
    if (work) text.textContent = work;
    detail.textContent = share === null ? "" : `${step ?? ""} ${percent(share)}`;
    progress.hidden = share === null;
    bar.value = share ?? 0;
  }
  return { line, update };
}
