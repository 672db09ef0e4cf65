// Calls to the service.

import { shapes } from "../../simulator/report/assets/logic/shapes.js";
import { SERVICES } from "../../simulator/report/assets/service.js";
import { fields } from "./fields.js";

export async function post(path, body, { key, signal = null, type = "application/json" }) {
  // The browser writes a form's type itself.
  const headers = { ...(!(body instanceof FormData) && { "Content-Type": type }), ...(key && { Authorization: `Bearer ${key}` }) };
  const reply = await fetch(path, { method: "POST", body, headers, signal }).catch((error) => {
    throw signal?.aborted ? error : new Error("The service could not be reached, or the file has changed since you chose it.");
  });
  if (reply.ok) return reply;
  throw refusal(await reply.json().catch(() => ({ status: reply.status })));
}

// A form of the parts that are given. If only one is, that is the body.
export function bodyOf(parts) {
  const [given, form] = [Object.entries(parts).filter(([, part]) => part), new FormData()];
  for (const [name, part] of given) form.append(name, new Blob([part]), name);
  return given.length > 1 ? form : given[0][1];
}

if (SERVICES.includes("roads")) shapes.ask = async (points) => (await (await post("shape", JSON.stringify({ points }), { key: fields.key.value })).json()).lines;

export function refusal({ errors, status }) {
  return Object.assign(new Error(errors?.map((each) => each.message).join("\n") ?? `The service answered ${status}.`), { status });
}

export async function* linesOf(reply) {
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  let parts = [];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const [first, ...others] = chunk.value.split("\n");
    parts.push(first);
    for (const next of others) {
      yield JSON.parse(parts.join(""));
      parts = [next];
    }
  }
}
