// Opening and saving the grammar. The browser keeps edits until they are saved or discarded.

import { getJson, putJson } from "../core/api.js";
import { button, byId, download, element, fill, notice } from "../core/dom.js";
import { choose, currentGrammar, emit, state } from "../core/state.js";
import { recall, remember } from "../core/storage.js";
import { onEdit, showText } from "./editor.js";

const CONFLICT = 409;
const NO_FILE = ""; // as a revision

let base; // the { text, revision } from which the edits began
let areEditsKept = true;

const editsKey = () => `edits of ${state.choices.grammar}`;
const stored = () => getJson("grammar", { name: state.choices.grammar });
const shortName = (name) =>
  name
    .replace(/^builtin:/, "")
    .split(/[\\/]/)
    .at(-1);
const isEdited = () => state.text !== base.text;
const isNew = () => base.revision === NO_FILE;

export async function startDocument() {
  const { canSave, grammars } = state.setup;
  byId("file-name").textContent = canSave ? shortName(grammars[0].name) : "Grammar";
  byId("save").hidden = !canSave;
  if (!canSave) offerExamples(grammars);
  onEdit(edit);
  byId("save").onclick = save;
  byId("download").onclick = downloadText;
  byId("revert").onclick = askToDiscard;
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    (canSave ? save : downloadText)();
  });
  addEventListener("beforeunload", (event) => areEditsKept || event.preventDefault());
  await open();
  addEventListener("focus", () => followDisk().catch(complain));
}

function offerExamples(grammars) {
  const menu = byId("example");
  const label = (name) => name.replace(/^builtin:/, "");
  fill(
    menu,
    grammars.map(({ name }) => element("option", { value: name }, label(name))),
  );
  menu.value = state.choices.grammar;
  menu.hidden = false;
  menu.onchange = () => {
    const earlier = currentGrammar();
    choose({ grammar: menu.value });
    const { model } = currentGrammar();
    if (model !== earlier.model) choose({ model: model ?? state.setup.model });
    open().catch(complain);
  };
}

async function open() {
  const name = state.choices.grammar;
  const file = await stored();
  if (name !== state.choices.grammar) return; // another was chosen meanwhile
  const edits = recall(editsKey());
  const hasEdits = edits !== null && edits.text !== file.text;
  base = hasEdits ? edits.base : file;
  show(hasEdits ? edits.text : file.text);
  emit("opened");
}

/** A change by another program shows at once, unless that would lose edits. */
async function followDisk() {
  if (!state.setup.canSave) return;
  const file = await stored();
  if (isEdited() || file.revision === base.revision) return;
  base = file;
  show(file.text);
}

function askToDiscard() {
  if (confirm("Discard your edits?")) discardEdits().catch(complain);
}

async function discardEdits() {
  base = await stored();
  show(base.text);
}

function show(text) {
  fill(byId("file-notice"));
  showText(text);
  edit(text);
}

function edit(text) {
  state.text = text;
  keepEdits();
  emit("edited");
}

function keepEdits() {
  state.isSaved = !isEdited() && !isNew();
  const edits = isEdited() ? { text: state.text, base } : null;
  areEditsKept = remember(editsKey(), edits) || edits === null;
  byId("file-state").textContent = fileState();
  byId("revert").hidden = !isEdited();
  byId("save").disabled = state.isSaved;
  byId("download").disabled = state.text === null;
}

function fileState() {
  if (isNew()) return "New file";
  if (isEdited()) return "Edited";
  return state.setup.canSave ? "Saved" : "";
}

async function save() {
  if (state.isSaved) return;
  try {
    base = await putJson("grammar", { text: state.text, revision: base.revision });
    fill(byId("file-notice"));
    keepEdits();
    emit("saved");
  } catch (error) {
    complain(error);
  }
}

function downloadText() {
  if (state.text === null) return;
  const name = shortName(state.choices.grammar);
  download(state.setup.canSave ? name : name.replace(/(\.lark)?$/, ".lark"), state.text);
}

function complain(error) {
  const ways = error.status === CONFLICT && [
    button("Download my version", downloadText, "small"),
    button("Load the file instead", askToDiscard, "small"),
  ];
  fill(byId("file-notice"), notice("bad", error.message, ways));
}
