import { shapes } from "./logic/shapes.js";
import { reportView } from "./result.js";

const saved = JSON.parse(document.getElementById("results").textContent);
for (const { points, lines } of saved.shapes ?? []) shapes.known.set(JSON.stringify(points), lines);
document.getElementById("report").append(reportView(saved));
