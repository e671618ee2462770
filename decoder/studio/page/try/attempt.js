// Decoding an attempt and showing the outcome. It is decoded again when the grammar changes.

import { toBase64 } from "../core/api.js";
import { byId, fill } from "../core/dom.js";
import { draftKey, emit, on, state } from "../core/state.js";
import { showTab } from "../core/tabs.js";
import { Task } from "../core/task.js";
import { meaning } from "./meaning.js";
import { Player } from "./player.js";
import { verdict } from "./verdict.js";
import { waveform } from "./waveform.js";

export const trying = new Task("try-task");

let askedWith = null; // the key of the draft for the latest decoding
let shownWith = null; // and for the latest that succeeded
let player = null;

on("opened", clearOutcome);
on("edited", markIfStale);
on("chosen", markIfStale);
on("ready", refresh);
on("tab", (id) => id === "try" && refresh());

export function tryText(said) {
  begin(async () => ({ said }));
}

/** `getBlob` gives the content. `said` is its text, if that is known. */
export function tryRecording(name, getBlob, said = null) {
  begin(async () => {
    const blob = await getBlob();
    const limit = state.setup.maxUploadBytes;
    if (blob.size > limit) throw new Error(`${name} is over the limit of ${limit / 1e6} MB.`);
    return { name, audio: await toBase64(blob), said };
  });
}

export function clearOutcome() {
  trying.cancel();
  player?.stop();
  state.attempt = null;
  byId("outcome").hidden = true;
  byId("try-empty").hidden = false;
}

function begin(getAttempt) {
  clearOutcome();
  showTab("try");
  byId("try-empty").hidden = true;
  trying.run(
    "Decoding",
    async (job, signal) => {
      const attempt = await getAttempt();
      signal.throwIfAborted();
      state.attempt = attempt;
      await decode(job, signal);
    },
    null,
  );
}

/** An outcome is dimmed while it is that of another grammar, model or threshold. */
function markIfStale() {
  byId("outcome").classList.toggle("stale", shownWith !== draftKey());
}

function refresh() {
  if (state.attempt === null || askedWith === draftKey()) return;
  trying.run("Decoding again", decode);
}

async function decode(job, signal) {
  const { attempt } = state;
  askedWith = draftKey();
  const result = await job(attempt.audio === undefined ? "decode_text" : "decode", attempt);
  const loaded = result.wav ? await Player.load(result.wav) : null;
  signal.throwIfAborted();
  player?.stop();
  player = loaded;
  if (player) attempt.audio = result.wav;
  fill(byId("verdict"), verdict(result, attempt));
  fill(byId("waveform"), player && waveform(result, player, attempt.name));
  fill(byId("meaning"), meaning(result));
  byId("outcome").hidden = false;
  shownWith = askedWith;
  markIfStale();
  emit("decoded", result);
}
