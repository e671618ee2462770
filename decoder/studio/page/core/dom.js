// Making elements. A string among the children always becomes text, and never markup.

export const byId = (id) => document.getElementById(id);

/** An attribute that begins with "on" is a listener, and `style` is an object of properties. */
export function element(tag, attributes = {}, ...children) {
  return furnished(document.createElement(tag), attributes, children);
}

export function svgElement(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return furnished(made, attributes, children);
}

/** Replace the children. They may be in lists, and null or false stands for none. */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter((each) => each || each === 0));
}

export function button(label, onclick, kind = "") {
  return element("button", { type: "button", class: kind, onclick }, label);
}

/** `tone` is "good", "doubtful" or "bad". */
export function notice(tone, message, ...actions) {
  const role = tone === "bad" ? "alert" : null;
  return element("div", { class: `notice ${tone}`, role }, element("p", {}, message), actions);
}

export function table(headings, rows, kind = "") {
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = rows.map((row) => line("td", row));
  const head = element("thead", {}, line("th", headings));
  return element("table", { class: kind }, head, element("tbody", {}, body));
}

export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href));
}

function furnished(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(made.style, value);
    else if (value !== null) made.setAttribute(name, value);
  }
  fill(made, children);
  return made;
}
