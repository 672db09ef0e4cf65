// Buttons, rows that have some, and the small forms that open over the page.

import { byId, html } from "../../simulator/report/assets/dom.js";

export const STAYS_OPEN = Symbol("the dialog stays open");

// `key` lets the keyboard's focus find the button again once the page is redrawn.
// Unless it `repeats`, a double click counts once: the second half would hit whatever the first has put in its place.
export function button(label, action, { key = label, repeats = false, ...attributes } = {}) {
  const onclick = (event) => (repeats || event.detail < 2) && action(event);
  return html("button", { type: "button", "data-key": key, onclick, ...attributes }, label);
}

export const row = (text, ...actions) => html("li", {}, html("div", {}, ...text), html("div", { class: "actions" }, actions));

export const withKey = (key, selector = "") => [...document.querySelectorAll(`${selector}[data-key]`)].find((node) => node.dataset.key === key);

export const refocus = (key) => (withKey(key, ":not(:disabled)") ?? byId("sentence"))?.focus({ preventScroll: true });

// A browser drops a click or a drag whose element is replaced halfway, so new content waits for the release.
export const press = { isHeld: false, waiting: new Set() };

export function afterPress(action) {
  if (press.isHeld) press.waiting.add(action);
  else action();
}

function endPress() {
  press.isHeld = false;
  // The click or the drop is still to be handled.
  for (const action of press.waiting) setTimeout(() => afterPress(action));
  press.waiting.clear();
}

// The list of a `select` swallows the release. A finger's drag starts with no `mousedown`.
addEventListener("mousedown", (event) => (press.isHeld = event.button === 0 && !event.target.closest?.("select")), true);
addEventListener("dragstart", () => (press.isHeld = true), true);
for (const type of ["mouseup", "contextmenu", "drop", "dragend"]) addEventListener(type, endPress, true);
// A release that the page never heard of must not hold it up for good.
addEventListener("mousemove", ({ buttons }) => buttons === 0 && endPress(), true);

export const labelled = (text, attributes) => html("label", {}, text, html("input", attributes));

// Each choice is [label, action]. An action gets the form's fields, and throws to keep the dialog open.
// It may take its time, and then keeps the dialog open by resolving to `STAYS_OPEN` too.
// One that needs no input is a `shortcut`, and stands above the fields. Returns what closes the dialog.
export function openDialog(title, { shortcuts = [], content = [], choices = [], dismiss = "Never mind", onClose = null }) {
  const fault = html("p", { class: "error", role: "alert" });
  const opener = document.querySelector("dialog")?.dataset.opener ?? document.activeElement.dataset.key;
  const attempt = async (action) => {
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    fault.textContent = "";
    try {
      if ((await action(form.elements)) !== STAYS_OPEN) close();
    } catch (error) {
      fault.textContent = error.message;
    }
    form.ariaBusy = "false";
  };
  const onsubmit = (event) => {
    event.preventDefault();
    if (choices.length) attempt(choices[event.submitter?.value ?? 0][1]);
  };
  const close = () => {
    dialog.remove();
    onClose?.();
    if (!document.querySelector("dialog")) refocus(opener);
  };
  const form = html(
    "form",
    { onsubmit },
    html("h2", {}, title),
    shortcuts.length > 0 && html("div", { class: "shortcuts" }, shortcuts.map(([label, action]) => button(label, () => attempt(action)))),
    content,
    fault,
    html("div", { class: "controls" }, choices.map(([label], value) => html("button", { value, class: value === 0 && "primary" }, label)), button(dismiss, close)),
  );
  const dialog = html("dialog", { "aria-label": title, "data-opener": opener, onclose: close }, form);
  document.body.append(dialog);
  dialog.showModal();
  return close;
}

export const tellUser = (title, ...lines) => openDialog(title, { content: lines.map((line) => html("p", {}, line)), dismiss: "Close" });

// For what can hardly be true. Each answer is [label, value]. Resolves to the chosen value, or to null.
export function askUser(title, text, answers) {
  return new Promise((resolve) => {
    const content = [html("p", { tabindex: -1, autofocus: "" }, text), html("div", { class: "answers" }, answers.map(([label, value]) => button(label, () => (resolve(value), close()))))];
    const close = openDialog(title, { content, onClose: () => resolve(null) });
  });
}
