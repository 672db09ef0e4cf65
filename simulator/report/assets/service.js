// @ts-check
// What the service has written into the page.

import { byId } from "./dom.js";

/** @type {{policy_names: Record<string, string>, tiles: {url: string, credit: string} | null, services?: string[], phone?: {script: string, policy: string}}} */
const given = JSON.parse(byId("given").textContent);

export const POLICY_NAMES = given.policy_names;
export const TILES = given.tiles;
export const SERVICES = given.services;
// Today alone has the script of the driver's page, and the security policy that lets it run.
export const PHONE = given.phone;
