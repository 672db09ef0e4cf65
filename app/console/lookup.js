// @ts-check
// Looking up the addresses that are new to this browser.

import { html } from "../../simulator/report/assets/dom.js";
import { SERVICES } from "../../simulator/report/assets/service.js";
import { post } from "./client.js";
import { button } from "./dialogs.js";
import { fields } from "./fields.js";
import { rememberFound } from "./geocodes.js";
import { timeLeft } from "./logic/wording.js";

/** @typedef {{depot: number[] | null, others?: number[][]}} Near */
/** @typedef {{address: string, is_depot?: boolean, geocode?: object}} Address */

const MOST_OTHERS = 200;

/** @type {{controller: AbortController | null, node: HTMLElement}} */
export const lookup = { controller: null, node: html("div", { class: "lookup" }) };

// It answers as a sheet's `addresses` do. `depot` and `others` are points, which say what is near.
/** @param {string} address @param {Near} near @param {AbortSignal} [signal] */
export async function findAddress(address, { depot, others = [] }, signal) {
  const body = JSON.stringify({ address, depot, others: others.slice(0, MOST_OTHERS) });
  return (await post("geocode", body, { key: fields.key.value, signal })).json();
}

// Shows its progress in `lookup.node`, and ends early if it is stopped or the geocoder fails, which it says there.
// Resolves to what was found.
/** @param {Address[]} addresses @param {Near} near */
export async function lookUp(addresses, near) {
  lookup.controller?.abort();
  const controller = (lookup.controller = new AbortController());
  const [progress, status] = [html("progress", { max: addresses.length, value: 0 }), html("span", { class: "grow", role: "status" })];
  lookup.node.replaceChildren(html("div", { class: "controls" }, progress, status, button("Stop looking", () => controller.abort())));
  /** @type {any[]} */
  const found = [];
  const started = performance.now();
  /** @type {Node[]} */
  const ending = [];
  try {
    for (const { address, is_depot: isDepot } of addresses) {
      const left = found.length > 2 && `, about ${timeLeft(((performance.now() - started) / found.length / 1000) * (addresses.length - found.length))} left`;
      status.textContent = `Looking up address ${found.length + 1} of ${addresses.length}${left || ""}`;
      const answer = await findAddress(address, near, controller.signal);
      rememberFound(address, answer);
      if (answer.skipped) ending.push(html("p", { class: "warning" }, `${address} was skipped: ${answer.skipped}.`));
      if (isDepot) near = { ...near, depot: near.depot ?? answer.point };
      progress.value = found.push(answer);
    }
  } catch (error) {
    const kept = `${found.length} of ${addresses.length} were looked up, and are kept.`;
    if (!controller.signal.aborted) ending.push(html("p", { class: "error", role: "alert" }, `The lookup has stopped: ${error.message.replace(/\.$/, "")}. ${kept}`));
  }
  if (lookup.controller === controller) {
    lookup.controller = null;
    lookup.node.replaceChildren(...ending);
  }
  return found;
}

/** @param {{addresses: Address[]} | null} layout */
export const unaskedIn = (layout) => (SERVICES.includes("geocoder") && layout?.addresses.filter(({ geocode }) => !geocode)) || [];
