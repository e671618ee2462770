// What an accepted sentence means: its intent, its slots with their values, and its tree.

import { element, table } from "../core/dom.js";
import { percent } from "../core/format.js";

export function meaning({ status, intent, tags, all_slots: slots, tree }) {
  if (status !== "ok") return null;
  const code = (text) => element("code", {}, text);
  const rows = slots.map(({ name, text, value, confidence }) => [
    code(name),
    element("bdi", {}, text),
    code(JSON.stringify(value)),
    confidence === null ? "" : percent(confidence),
  ]);
  const none = element("p", { class: "muted" }, "None. Each named rule makes a slot.");
  const listed = table(["Slot", "Words", "Value", "Sure"], rows, "slots");
  return [
    element(
      "section",
      {},
      element("h3", {}, "Slots"),
      intent && element("p", {}, "Intent ", code(intent)),
      tags.length > 0 && element("p", {}, "Tags ", code(tags.join(", "))),
      rows.length ? element("div", { class: "scrolls" }, listed) : none,
    ),
    element(
      "section",
      {},
      element("h3", {}, "Tree"),
      element("ul", { class: "tree scrolls" }, branch(tree, slots)),
    ),
  ];
}

/** A rule that holds only words is shown on one line with them. */
function branch(node, slots) {
  if (node === null) return null;
  const words = (leaf) => element("bdi", { title: leaf.terminal ?? null }, leaf.text, " ");
  if ("terminal" in node) return element("li", {}, words(node));
  const name = element("code", {}, node.rule);
  const children = node.children.filter(Boolean);
  if (children.length === 0) {
    // Lark leaves plain strings out of a tree, but the rule's slot has them.
    const own = slots.filter((slot) => slot.name === node.rule);
    return element("li", {}, name, " ", own.length === 1 && words(own[0]));
  }
  if (children.every((child) => "terminal" in child)) {
    return element("li", {}, name, " ", children.map(words));
  }
  const branches = children.map((child) => branch(child, slots));
  return element("li", {}, name, element("ul", {}, branches));
}
