// Listening to one sentence. The server follows it, and says when it has ended.

import { runJob, toBase64 } from "../core/api.js";
import { byId } from "../core/dom.js";
import { SPOKEN } from "../core/state.js";
import { clearOutcome, trying, tryRecording } from "./attempt.js";
import { Microphone, wavOf } from "./microphone.js";

const KEPT_SECONDS = 32; // a little more than the longest utterance
const QUIETEST_DB = -60; // that the meter shows
const DEAD_SECONDS = 3; // of nothing at all, after which the wrong device is suspected
const POLL_MS = 40;

let stop = null; // ends the listening that is under way

export function startListening() {
  byId("speak").onclick = () => (stop ? stop() : speak());
}

function speak() {
  clearOutcome();
  byId("try-empty").hidden = true;
  trying.run("Getting ready to listen", record, speak);
}

async function record(job, signal) {
  const microphone = await Microphone.open();
  try {
    const name = crypto.randomUUID();
    await job("listen", { microphone: name, rate: microphone.rate });
    showListening(true);
    const blocks = await follow(microphone, name, signal);
    if (blocks.length) tryRecording(SPOKEN, () => wavOf(blocks, microphone.rate));
    else clearOutcome();
  } finally {
    microphone.close();
    showListening(false);
  }
}

/** Gives the blocks of the utterance, or all the latest if the user stops it. */
async function follow(microphone, name, signal) {
  const [heard, unsent] = [[], []];
  const latest = (seconds) =>
    heard.slice(-Math.ceil((seconds * microphone.rate) / heard[0].length));
  let isStopped = false;
  let loudest = 0;
  stop = () => (isStopped = true);
  await microphone.start((block) => {
    unsent.push(block);
    loudest = Math.max(loudest, showLevel(block));
    const seconds = (heard.length * block.length) / microphone.rate;
    if (seconds > KEPT_SECONDS) heard.shift();
    showHint(loudest === 0 && seconds > DEAD_SECONDS);
  });
  while (!isStopped) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    signal.throwIfAborted();
    const blocks = unsent.splice(0);
    if (blocks.length === 0) continue;
    heard.push(...blocks);
    const fields = { microphone: name, samples: await toBase64(new Blob(blocks)) };
    const { partial, seconds } = await runJob("hear", fields, signal, () => {});
    byId("partial").textContent = partial;
    if (seconds) return latest(seconds + (blocks.length * blocks[0].length) / microphone.rate);
  }
  return [...heard, ...unsent];
}

function showListening(isListening) {
  if (!isListening) stop = null;
  byId("listening").hidden = !isListening;
  byId("try").classList.toggle("is-listening", isListening);
  byId("speak-label").textContent = isListening ? "Stop" : "Speak";
  byId("partial").textContent = "";
  showHint(false);
}

function showHint(isDead) {
  byId("listening-hint").textContent = isDead
    ? "No sound is arriving. Check that the right microphone is chosen, and is not muted."
    : "Say one sentence. Listening ends when you pause.";
}

/** Gives the block's power. */
function showLevel(block) {
  const power = block.reduce((sum, sample) => sum + sample * sample, 0) / block.length;
  const level = Math.round(100 * Math.max(0, 1 - (10 * Math.log10(power)) / QUIETEST_DB));
  byId("level").setAttribute("aria-valuenow", level);
  byId("level").firstElementChild.style.width = `${level}%`;
  return power;
}
