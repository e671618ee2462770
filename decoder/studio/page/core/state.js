// What the parts of the page share, and the events by which they hear of each other.

import { recall, remember, useProject } from "./storage.js";

export const SPOKEN = "microphone"; // the name of an attempt that is in no file

export const state = {
  setup: null, // what the command line has decided
  choices: null, // the grammar's name, the model, the threshold, and whether to use a profile
  text: null, // in the editor; null for a shipped grammar that cannot be edited
  isSaved: true, // whether that is also the text on disk
  attempt: null, // the last one: { name, audio } with base64 for a recording, or { said }
};

const events = new EventTarget();

export function on(name, listener) {
  events.addEventListener(name, (event) => listener(event.detail));
}

export function emit(name, detail) {
  events.dispatchEvent(new CustomEvent(name, { detail }));
}

/** Those of an earlier visit count only if the command line was the same. */
export function restoreChoices(setup) {
  useProject(setup.project);
  state.setup = setup;
  const { grammars, model, threshold } = setup;
  const first = { grammar: grammars[0].name, model: model ?? grammars[0].model, threshold };
  const earlier = recall("choices");
  state.choices = earlier?.setup === JSON.stringify(setup) ? earlier.choices : first;
}

export function choose(changes) {
  Object.assign(state.choices, changes);
  remember("choices", { setup: JSON.stringify(state.setup), choices: state.choices });
  emit("chosen", changes);
}

/** The fields that every job takes. */
export const draft = () => ({ ...state.choices, text: state.text });

/** It changes whenever the draft does. */
export const draftKey = () => JSON.stringify(draft());

export const currentGrammar = () =>
  state.setup.grammars.find((each) => each.name === state.choices.grammar);
