// The tabs on the right, which the arrow keys also move between.

import { byId } from "./dom.js";
import { emit } from "./state.js";

const tabs = [...document.querySelectorAll("[role=tab]")];
const panelOf = (tab) => tab.getAttribute("aria-controls");

export function startTabs() {
  tabs.forEach((tab, place) => {
    tab.addEventListener("click", () => showTab(panelOf(tab)));
    tab.addEventListener("keydown", (event) => {
      const next = { ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      const target = tabs.at(next % tabs.length);
      target.focus();
      target.click();
    });
  });
  showTab("try");
}

export function showTab(id) {
  for (const tab of tabs) {
    const isShown = panelOf(tab) === id;
    tab.setAttribute("aria-selected", isShown);
    tab.tabIndex = isShown ? 0 : -1;
    byId(panelOf(tab)).hidden = !isShown;
  }
  emit("tab", id);
}
