// Choosing the language, the model and the speaker's profile.

import { byId, element, fill } from "../core/dom.js";
import { choose, on, state } from "../core/state.js";

const OWN = "own"; // in place of the language of a model that was named on the command line
const names = new Intl.DisplayNames("en", { type: "language" });

const languageOf = (model) => model.language ?? OWN;
const option = (value, label) => element("option", { value }, label);

export function startModels() {
  const { models } = state.setup;
  const codes = [...new Set(models.map(languageOf))];
  const languages = codes.map((code) => option(code, code === OWN ? "Your model" : names.of(code)));
  fill(
    byId("language"),
    languages.toSorted((one, other) => one.text.localeCompare(other.text)),
  );
  byId("language").onchange = ({ target }) =>
    choose({ model: models.find((each) => languageOf(each) === target.value).name });
  byId("model").onchange = ({ target }) => choose({ model: target.value });
  byId("use-profile").onchange = ({ target }) => choose({ useProfile: target.checked });
  on("chosen", () => show(state.choices.model ?? byId("model").value));
  on("checked", (report) => {
    show(state.choices.model ?? report.model); // with no choice, the grammar's language decides
    byId("profile-choice").hidden = !report.hasProfile;
  });
  show(state.choices.model);
}

function show(name) {
  const { models } = state.setup;
  const named = (wanted) => models.find((each) => each.name === wanted);
  // A grammar may choose a region, as in pt-br-neural, and only its language is listed.
  const model = named(name) ?? named(name?.replace(/-.*-/, "-")) ?? models[0];
  const siblings = models.filter((each) => languageOf(each) === languageOf(model));
  byId("language").value = languageOf(model);
  fill(
    byId("model"),
    siblings.map((each) => option(each.name, each.name)),
  );
  byId("model").value = model.name;
  byId("use-profile").checked = state.choices.useProfile === true;
}
