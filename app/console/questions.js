// @ts-check
// What the reader asks about a sheet. No advice and no saving is given before that is answered.

import { html } from "../../simulator/report/assets/dom.js";
import { kmBetween } from "../../simulator/report/assets/logic/places.js";
import { count, figure } from "../../simulator/report/assets/logic/words.js";
import { askUser, button, openDialog } from "./dialogs.js";
import { queryOfAnswer } from "./logic/reading.js";
import { lookup, lookUp, unaskedIn } from "./lookup.js";
import { amendReading, readAsRemembered } from "./readings.js";

/** @import { Answer, Query, Question } from "./logic/reading.js" */

const MOST_ANSWER_BUTTONS = 6;
const SAME_DEPOT_KM = 1;

const givenUp = () => new DOMException("The question was not answered.", "AbortError");

// No answer is chosen beforehand, so that Enter cannot pass over the question.
/** @param {Question} question @param {(answer: Answer) => void} onAnswer */
function answersView({ answers }, onAnswer) {
  if (answers.length <= MOST_ANSWER_BUTTONS) return html("div", { class: "answers" }, answers.map((answer, at) => button(answer.label, () => onAnswer(answer), { key: `answer ${at}` })));
  const list = html("select", { "aria-label": "Your answer", "data-key": "answer 0", onchange: (/** @type {Event} */ event) => event.stopPropagation() }, html("option", { value: "" }, "Choose…"), answers.map(({ label }, value) => html("option", { value }, label)));
  return html("div", { class: "answers" }, list, button("Answer", () => list.value && onAnswer(answers[list.value])));
}

/** @param {Question[]} questions */
const headingOf = ({ length }) => `A question about the sheet${length > 1 ? `, and ${length - 1} more after it` : ""}`;

// One at a time, since an answer may settle others.
/** @param {{headers: string[], questions: Question[]}} layout @param {() => void} onAnswered */
export function questionView({ headers, questions }, onAnswered) {
  const onAnswer = (/** @type {Answer} */ answer) => {
    amendReading(headers, queryOfAnswer(answer));
    onAnswered();
  };
  return html("section", { class: "warning question", "aria-label": "A question about the sheet" }, html("b", {}, headingOf(questions)), html("p", {}, questions[0].text), answersView(questions[0], onAnswer));
}

/** @param {Question[]} questions @returns {Promise<Answer>} */
function askInDialog(questions) {
  return new Promise((resolve, reject) => {
    const onAnswer = (/** @type {Answer} */ answer) => {
      resolve(answer);
      close();
    };
    const content = [html("p", { tabindex: -1, autofocus: "" }, questions[0].text), answersView(questions[0], onAnswer), html("p", { class: "note" }, "The answer is remembered for sheets with these same headers.")];
    const close = openDialog(headingOf(questions), { content, onClose: () => reject(givenUp()) });
  });
}

// Before a sheet is used. Resolves to the `query` with all its answers, once its new addresses are looked up too, and to
// how many a lookup that stopped has left `unasked`. Rejects as aborted if the user leaves a question unanswered.
/** @param {Blob} file @param {Query} given @param {AbortSignal} [signal] */
export async function settle(file, given, signal) {
  let isLookedUp = false;
  for (;;) {
    const { preview, query } = await readAsRemembered(file, given, [], signal);
    const { faults, layout } = preview;
    const unasked = faults.length ? [] : unaskedIn(layout);
    if (layout?.questions.length) amendReading(layout.headers, queryOfAnswer(await askInDialog(layout.questions)));
    else if (unasked.length && !isLookedUp) {
      isLookedUp = true;
      signal?.addEventListener("abort", () => lookup.controller?.abort());
      await lookUp(unasked, { depot: layout.depot });
    } else if (unasked.length && preview.address_faults.length) throw new Error(`The lookup stopped with ${count(unasked.length, "address", "addresses")} to go, so too few have a place. Try again to go on with it.`);
    else return { query, unasked: unasked.length };
  }
}

// The form's depot may be one that the browser remembers from another sheet. Resolves to whether the sheet's is meant.
/** @param {Blob} file @param {Query} query @param {AbortSignal} [signal] */
export async function prefersOwnDepot(file, query, signal) {
  const others = query.filter(([name]) => name !== "depot");
  if (others.length === query.length) return false;
  const depotWith = async (/** @type {Query} */ settings) => (await readAsRemembered(file, settings, [], signal)).preview.layout?.depot;
  const own = await depotWith(others);
  const given = own && (await depotWith(query));
  if (!given || kmBetween(own, given) < SAME_DEPOT_KM) return false;
  const text = `The sheet has its depot at ${own.join(", ")}, which is ${figure(kmBetween(own, given))} km from the one in the form.`;
  return (await askUser("Which depot is it?", text, [["The sheet's", true], ["The form's", false]])) ?? Promise.reject(givenUp());
}
