import { html } from "../../simulator/report/assets/dom.js";
import { button, labelled } from "../console/dialogs.js";
import { addressOf, facts, vanStatus } from "./facts.js";
import { loadsOf } from "./logic/loads.js";
import { tag } from "./parts.js";

// A list of parcels to tick. `remarkOn` may add a few words to each, and with a `van` it keeps count of the load.
export function parcelPicker(ids, ticked, { remarkOn = () => "", van } = {}) {
  const boxes = new Map(ids.map((id) => [id, html("input", { type: "checkbox", checked: ticked.includes(id) && "" })]));
  const rows = ids.map((id) => html("label", {}, boxes.get(id), html("span", {}, html("b", {}, id), ` ${addressOf(id)}`), html("small", {}, remarkOn(id))));
  const chosen = () => ids.filter((id) => boxes.get(id).checked);
  const total = html("p", { class: "total", role: "status" });
  const recount = () => total.replaceChildren(html("b", {}, `${chosen().length} of ${ids.length} ticked`), (van && loadView(van, chosen())) || "");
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
  const tools = html("div", { class: "controls" }, search, button("All", tickShown(true)), button("None", tickShown(false)));
  return {
    node: html("div", { class: "picking" }, tools, total, html("div", { class: "picker", onchange: recount }, rows)),
    ticked: chosen,
    chosen() {
      if (!chosen().length) throw new Error("Tick at least one parcel.");
      return chosen();
    },
  };
}

export function loadView(van, ids) {
  const loads = loadsOf(vanStatus(van)?.vehicle.capacity, ids.map((id) => facts.parcels.get(id)));
  const parts = loads.map(({ text, isOver }) => (isOver ? tag("overdue", `Overloaded: ${text}`) : html("span", {}, `Load ${text}`)));
  return parts.length > 0 && html("span", { class: "load" }, parts);
}
