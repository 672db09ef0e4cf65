// @ts-check
// Small parts that several of the page's views and dialogs share.

import { byId, html } from "../../simulator/report/assets/dom.js";
import { vanColour } from "../../simulator/report/assets/logic/story.js";
import { asked } from "./asking.js";

/** @param {string} id @param {...any} content */
export const fill = (id, ...content) => byId(id).replaceChildren(...content.flat(2).filter(Boolean));

/** @param {string} van */
export const swatch = (van) => html("i", { class: "swatch", style: `background:${vanColour(asked.answer.board.vans.findIndex(({ id }) => id === van))}` });

/** @param {string} state @param {string} word */
export const tag = (state, word) => html("span", { class: `tag is-${state}` }, word);

/** @param {...unknown} parts */
export const smallPrint = (...parts) => html("small", { class: "parts" }, parts.filter(Boolean).map((part) => html("span", {}, part)));

// The page stays unfolded where it was, when it is redrawn.
/** @param {string} key @param {unknown} summary @param {...unknown} content */
export const folder = (key, summary, ...content) => html("details", { "data-key": key }, html("summary", { "data-key": `open ${key}` }, summary), content);

/** @param {string} label @param {string} name @param {unknown[][]} options @param {unknown} [chosen] */
export const choiceOf = (label, name, options, chosen) =>
  html("label", { class: "choice" }, label, html("select", { name }, options.map(([value, text]) => html("option", { value, selected: value === chosen && "" }, text))));

/** @param {string} label @param {string} name @param {unknown} [isTicked] */
export const tickBox = (label, name, isTicked) => html("label", {}, html("input", { type: "checkbox", name, checked: Boolean(isTicked) && "" }), label);
