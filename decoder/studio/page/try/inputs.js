// The ways to try something without a microphone: type it, open it, drop it, or pick an example.

import { getBlob } from "../core/api.js";
import { button, byId, element, fill } from "../core/dom.js";
import { currentGrammar, on } from "../core/state.js";
import { tryRecording, tryText } from "./attempt.js";

export function startInputs() {
  byId("typing").onsubmit = (event) => {
    event.preventDefault();
    tryText(byId("typed").value);
  };
  on("sample", (text) => {
    byId("typed").value = text;
    tryText(text);
    byId("typed").scrollIntoView({ block: "nearest" });
  });
  byId("open").onclick = () => byId("file").click();
  byId("file").onchange = ({ target }) => {
    tryFile(target.files[0]);
    target.value = ""; // so that the same file can be chosen again
  };
  on("opened", offerRecordings);
  acceptDrops();
}

function tryFile(file) {
  if (file) tryRecording(file.name, () => file);
}

function offerRecordings() {
  const { recordings } = currentGrammar();
  const offer = (name) => () =>
    tryRecording(`builtin:${name}.flac`, () => getBlob("example", { name }));
  fill(
    byId("recordings"),
    element("span", { class: "muted" }, "Synthetic examples"),
    recordings.map((name) => button(name, offer(name), "chip")),
  );
  byId("recordings").hidden = recordings.length === 0;
}

function acceptDrops() {
  const hint = byId("drop-hint");
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    hint.hidden = false;
  });
  hint.ondragleave = () => (hint.hidden = true);
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    hint.hidden = true;
    tryFile(event.dataTransfer.files[0]);
  });
}
