// Playing a recording, or a part of it.

import { fromBase64 } from "../core/api.js";

const DRAWING_RATE = 16_000;

let context = null; // a browser lets it sound only if it is made after a click

export class Player {
  #buffer;
  #playing = null;

  static async load(wav) {
    const decoder = new OfflineAudioContext(1, 1, DRAWING_RATE);
    return new Player(await decoder.decodeAudioData(fromBase64(wav).buffer));
  }

  constructor(buffer) {
    this.#buffer = buffer;
  }

  get seconds() {
    return this.#buffer.duration;
  }

  /** The greatest size of a sample in each of `count` equal parts of a stretch. */
  peaks(start, end, count) {
    const samples = this.#buffer.getChannelData(0);
    const bound = (part) => Math.floor(DRAWING_RATE * (start + (part / count) * (end - start)));
    return Array.from({ length: count }, (_, part) =>
      samples
        .subarray(bound(part), bound(part + 1))
        .reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0),
    );
  }

  /** It resolves when the sound ends or is stopped. */
  play(start, end) {
    this.stop();
    context ??= new AudioContext();
    const source = (this.#playing = new AudioBufferSourceNode(context, { buffer: this.#buffer }));
    source.connect(context.destination);
    source.start(0, start, end - start);
    return new Promise((resolve) => (source.onended = resolve));
  }

  stop() {
    this.#playing?.stop();
  }
}
