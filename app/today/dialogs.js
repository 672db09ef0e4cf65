// Buttons, and the small forms that open over the page.

// `key` lets the keyboard's focus find the button again once the page is redrawn.
const button = (label, onclick, { key = label, ...attributes } = {}) => html("button", { type: "button", "data-key": key, onclick, ...attributes }, label);

const withKey = (key, selector = "") => [...document.querySelectorAll(`${selector}[data-key]`)].find((node) => node.dataset.key === key);

const refocus = (key) => (withKey(key, ":not(:disabled)") ?? byId("sentence")).focus({ preventScroll: true });

const labelled = (text, attributes) => html("label", {}, text, html("input", attributes));

// Each choice is [label, action]. An action gets the form's fields, and throws to keep the dialog open.
// One that needs no input is a `shortcut`, and stands above the fields.
function openDialog(title, { shortcuts = [], content = [], choices = [], dismiss = "Never mind" }) {
  const fault = html("p", { class: "error", role: "alert" });
  const opener = document.querySelector("dialog")?.dataset.opener ?? document.activeElement.dataset.key;
  const attempt = (action) => {
    try {
      action(form.elements);
      close();
    } catch (error) {
      fault.textContent = error.message;
    }
  };
  const onsubmit = (event) => {
    event.preventDefault();
    if (choices.length) attempt(choices[event.submitter?.value ?? 0][1]);
  };
  const close = () => {
    dialog.remove();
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
}

const tellUser = (title, ...lines) => openDialog(title, { content: lines.map((line) => html("p", {}, line)), dismiss: "Close" });

// A list of parcels to tick. `remarkOn` may add a few words to each.
function parcelPicker(ids, ticked, remarkOn = () => "") {
  const boxes = new Map(ids.map((id) => [id, html("input", { type: "checkbox", checked: ticked.includes(id) && "" })]));
  const rows = ids.map((id) => html("label", {}, boxes.get(id), html("b", {}, id), html("span", {}, addressOf(id)), html("small", {}, remarkOn(id))));
  const chosen = () => ids.filter((id) => boxes.get(id).checked);
  const total = html("b", { class: "grow", role: "status" });
  const recount = () => (total.textContent = `${chosen().length} of ${ids.length} ticked`);
  const find = ({ target }) => rows.forEach((row) => (row.hidden = !row.textContent.toLowerCase().includes(target.value.trim().toLowerCase())));
  const tickShown = (checked) => () => {
    ids.forEach((id, at) => rows[at].hidden || (boxes.get(id).checked = checked));
    recount();
  };
  // A barcode scanner types an id and then Enter, which must tick the parcel and not end the dialog.
  const onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    const shown = ids.filter((_, at) => !rows[at].hidden);
    const box = boxes.get(event.target.value.trim()) ?? (shown.length === 1 && boxes.get(shown[0]));
    if (!box) return;
    [box.checked, event.target.value] = [true, ""];
    find(event);
    recount();
  };
  recount();
  const search = labelled("Find ", { type: "search", placeholder: "id or address", oninput: find, onkeydown });
  const tools = html("div", { class: "controls" }, search, button("All", tickShown(true)), button("None", tickShown(false)), total);
  return {
    node: html("div", {}, tools, html("div", { class: "picker", onchange: recount }, rows)),
    chosen() {
      if (!chosen().length) throw new Error("Tick at least one parcel.");
      return chosen();
    },
  };
}
