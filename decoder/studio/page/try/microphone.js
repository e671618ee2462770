// The browser's microphone, as blocks of samples.

const ADVICE = {
  NotAllowedError:
    "This page may not use the microphone. Click the icon at the left of the address bar, allow " +
    "the microphone, and try again. Your system's privacy settings must allow the browser too.",
  NotFoundError: "No microphone was found. Plug one in and try again, or open a recording.",
  NotReadableError:
    "The microphone cannot be read. Close any program that holds it, and try again.",
};
// The decoder deals with noise itself, and a browser's filters blur soft consonants.
const UNFILTERED = { echoCancellation: false, noiseSuppression: false, channelCount: 1 };

export class Microphone {
  #media;
  #context = new AudioContext();

  static async open() {
    try {
      return new Microphone(await navigator.mediaDevices.getUserMedia({ audio: UNFILTERED }));
    } catch (cause) {
      const advice = ADVICE[cause.name] ?? `${ADVICE.NotAllowedError} (${cause.message})`;
      throw new Error(advice, { cause });
    }
  }

  constructor(media) {
    this.#media = media;
  }

  get rate() {
    return this.#context.sampleRate;
  }

  async start(onBlock) {
    await this.#context.audioWorklet.addModule(new URL("capture.js", import.meta.url));
    const mono = { numberOfOutputs: 0, channelCount: 1, channelCountMode: "explicit" };
    const node = new AudioWorkletNode(this.#context, "capture", mono);
    node.port.onmessage = (event) => onBlock(event.data);
    this.#context.createMediaStreamSource(this.#media).connect(node);
  }

  close() {
    for (const track of this.#media.getTracks()) track.stop();
    if (this.#context.state !== "closed") this.#context.close();
  }
}

/** A WAV file of blocks of mono floats. */
export function wavOf(blocks, rate) {
  const bytes = blocks.reduce((sum, block) => sum + block.byteLength, 0);
  const [words, shorts] = [(...each) => new Uint32Array(each), (...each) => new Uint16Array(each)];
  const [floats, channels, width] = [3, 1, 4];
  const format = [shorts(floats, channels), words(rate, width * rate), shorts(width, 8 * width)];
  const header = [
    "RIFF",
    words(36 + bytes),
    "WAVEfmt ",
    words(16),
    ...format,
    "data",
    words(bytes),
  ];
  return new Blob([...header, ...blocks]);
}
