// Elements are built, never parsed, so a user's text can only ever be text.

export function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  node.append(...children.flat(2).filter((child) => child != null && child !== false));
  return node;
}

export const html = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);

export const card = (title, ...children) => html("section", { class: "card" }, html("h3", {}, title), ...children);

export const legend = (...entries) =>
  html("p", { class: "legend" }, entries.map(([kind, text]) => html("span", {}, html("i", { class: kind }), text)));

/** @type {(id: string) => any} */
export const byId = (id) => document.getElementById(id);
