// @ts-check
// The script of the driver's page. A phone that runs no script, or stores nothing, still has the boxes to tick.

for (const box of document.querySelectorAll("input")) {
  box.checked = localStorage.getItem(box.name) !== null;
  box.onchange = () => (box.checked ? localStorage.setItem(box.name, "") : localStorage.removeItem(box.name));
}
