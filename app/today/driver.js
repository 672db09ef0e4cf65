// What a driver gets of a trip: a list on paper, a page for the phone, and a route for a satnav.
// All three are built as elements and then written out, so a sheet's text stays text.

import { build, byId, html } from "../../simulator/report/assets/dom.js";
import { placeText } from "../../simulator/report/assets/logic/places.js";
import { vanName } from "../../simulator/report/assets/logic/story.js";
import { count } from "../../simulator/report/assets/logic/words.js";
import { PHONE } from "../../simulator/report/assets/service.js";
import { save } from "../console/files.js";
import { doorstepOf, facts, isCourier, timeLimitOf } from "./facts.js";
import { clock, spanText, spelledDate } from "./logic/clock.js";
import { takenOver } from "./logic/lists.js";
import { dialled } from "./logic/phones.js";
import { kept, liveSteps } from "./record.js";

// The height that fits both A4 and Letter, and the sizes of type between which a list is fitted to it.
const PAPER_PIXELS = (250 / 25.4) * 96;
const [LARGEST_POINTS, SMALLEST_POINTS] = [11, 5];
const GPX = "http://www.topografix.com/GPX/1/1";
const PHONE_STYLE = `
body { max-width: 640px; margin: auto; padding: 12px; color: #17232e; font: 17px/1.35 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 24px; }
p { margin: 4px 0; }
ol { margin: 12px 0; padding: 0; list-style: none; }
li { padding: 12px 0; border-top: 1px solid #aab5bf; }
li:has(:checked) { opacity: 0.45; }
label { display: flex; gap: 12px; }
input { flex: none; width: 32px; height: 32px; margin: 2px 0; }
small { display: block; color: #566573; font-size: 15px; }
small span { display: inline-block; margin-right: 12px; }
mark { display: block; margin-top: 4px; padding: 4px 8px; background: #fff6e0; }
nav { display: flex; flex-wrap: wrap; gap: 8px; margin: 8px 0 0 44px; }
a { padding: 11px 14px; border-radius: 6px; background: #0b6e8a; color: #fff; font-weight: 600; text-decoration: none; }`;

// A trip that has left has the times that are expected now.
function stopsOf({ route, parcels, ahead = [] }) {
  const visits = new Map([...route.stops, ...ahead].map((stop) => [stop.id, stop]));
  const fetched = takenOver(liveSteps().flatMap((step) => step.events), route.vehicle, ahead.length ? parcels : []);
  const toLoad = parcels.filter((id) => !facts.parcels.get(id)?.pickup && !fetched.has(id)).reverse();
  return parcels.map((id, at) => {
    const [parcel, status] = [facts.parcels.get(id), facts.statuses.get(id)];
    const opens = Math.max(parcel?.window?.earliest ?? -Infinity, status.is_promised ? status.promise[0] : -Infinity);
    const expected = visits.has(id) ? clock(Math.max(visits.get(id).arrive_at, opens)) : "";
    const address = doorstepOf(id).address || (parcel ? placeText(parcel.location) : "");
    const load = parcel?.pickup ? "Collect" : fetched.has(id) ? "Fetch" : toLoad.indexOf(id) + 1;
    const { from, parcels: its = [] } = fetched.get(id) ?? {};
    const detour = its[0] === id && `First fetch ${count(its.length, "parcel")} from ${vanName(from)}, which has broken down on its way here.`;
    return { ...doorstepOf(id), notes: [detour, doorstepOf(id).notes].filter(Boolean).join(" "), id, number: at + 1, expected, limit: timeLimitOf(id), address, location: parcel?.location, load };
  });
}

const titleOf = ({ route, parcels }) => `${vanName(route.vehicle)}: ${count(parcels.length, "stop")}`;

const scheduleOf = ({ route, ends_at: ends = route.return_at }) =>
  `${spelledDate(kept.record.date)}. Leave at ${clock(route.depart_at)}, ${isCourier(route.vehicle) ? "done" : "back"} at about ${clock(ends)}.`;

// The break, if it follows this stop. Null is the depot.
const breakAfter = ({ route }, id) => route.break && (route.break.after ?? null) === id && html("b", {}, `Break, ${spanText([route.break.start_at, route.break.end_at])}`);

const fileNameOf = ({ route }, ending) => `${vanName(route.vehicle).replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 40)}-${kept.record.date}-${clock(route.depart_at).replace(":", "")}.${ending}`;

function paperOf(trip) {
  const pause = (id) => breakAfter(trip, id) && html("tr", {}, html("td"), html("td", { colspan: 6 }, breakAfter(trip, id)));
  const line = ({ id, number, expected, limit, recipient, address, phone, notes, load }) => {
    const where = [recipient && html("b", {}, recipient, " "), address, phone && [", ", html("span", { class: "phone" }, phone)], notes && html("em", {}, notes)];
    const cells = [number, expected, limit.replace("Promised ", ""), id, where, load, html("i", { class: "box" })];
    return [html("tr", {}, cells.map((cell) => html("td", {}, cell))), pause(id)];
  };
  const head = html("tr", {}, ["Stop", "Expect", "Deliver", "Parcel", "Address and notes", "Load", "Done"].map((title) => html("th", {}, title)));
  return [
    html("h1", {}, titleOf(trip)),
    html("p", {}, scheduleOf(trip)),
    html("p", {}, "Load by the numbers under Load, from 1 up. The first stop's parcel then goes in last."),
    html("table", {}, html("thead", {}, head), html("tbody", {}, pause(null), stopsOf(trip).map(line))),
  ];
}

export function printList(trip) {
  const paper = byId("paper");
  paper.replaceChildren(...paperOf(trip));
  for (let points = LARGEST_POINTS; points >= SMALLEST_POINTS; points -= 0.5) {
    paper.style.fontSize = `${points}pt`;
    if (paper.offsetHeight <= PAPER_PIXELS) break;
  }
  // Some browsers print only after this has returned, so the list stays until the user does something else.
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => paper.replaceChildren(), { once: true });
  setTimeout(() => print());
}

function phonePageOf(trip) {
  const pause = (id) => breakAfter(trip, id) && html("li", {}, breakAfter(trip, id));
  const link = (text, href) => html("a", { href, target: href.startsWith("https") && "_blank", rel: "noreferrer" }, text);
  const item = ({ id, number, expected, limit, recipient, address, phone, notes, location, load }) => {
    const point = location?.lat != null && `${location.lat},${location.lon}`;
    const details = [id, load === "Collect" && load, expected && `about ${expected}`, limit, phone].filter(Boolean).map((part) => html("span", {}, part));
    const box = html("input", { type: "checkbox", name: `waitorgo.done.${kept.record.id}.${trip.route.vehicle}.${Math.round(trip.route.depart_at)}.${id}` });
    const text = html("span", {}, html("b", {}, `${number}. ${recipient || id}`), html("p", {}, address), html("small", {}, details), notes && html("mark", {}, notes));
    const links = [point && link("Navigate", `https://www.google.com/maps/dir/?api=1&destination=${encodeURIComponent(point)}`), dialled(phone) && link(`Call ${dialled(phone)}`, `tel:${dialled(phone)}`)];
    return [html("li", {}, html("label", {}, box, text), html("nav", {}, links)), pause(id)];
  };
  const metas = [{ charset: "utf-8" }, { name: "viewport", content: "width=device-width, initial-scale=1" }, { "http-equiv": "Content-Security-Policy", content: PHONE.policy }];
  const head = html("head", {}, metas.map((each) => html("meta", each)), html("title", {}, titleOf(trip)), html("style", {}, PHONE_STYLE));
  const body = html("body", {}, html("h1", {}, titleOf(trip)), html("p", {}, scheduleOf(trip)), html("ol", {}, pause(null), stopsOf(trip).map(item)), html("script", {}, PHONE.script));
  return `<!doctype html>${html("html", { lang: "en" }, head, body).outerHTML}`;
}

// Where the device cannot share a file, it is saved.
export function shareList(trip) {
  const file = new File([phonePageOf(trip)], fileNameOf(trip, "html"), { type: "text/html" });
  if (!navigator.canShare?.({ files: [file] })) return save(file, file.name);
  navigator.share({ files: [file], title: titleOf(trip) }).catch((error) => error.name === "AbortError" || save(file, file.name));
}

function gpxOf(trip) {
  const xml = document.implementation.createDocument(GPX, "gpx");
  const element = (name, attributes, ...children) => build(xml.createElementNS(GPX, name), attributes, children);
  // XML has no way to write most control characters.
  const text = (name, value) => value !== "" && element(name, {}, value.toWellFormed().replace(/(?![\t\n])\p{Cc}|[\ufffe\uffff]/gu, " "));
  const point = (kind, { location: { lat, lon }, name, details = "" }) => element(kind, { lat: lat.toFixed(6), lon: lon.toFixed(6) }, text("name", name), text("desc", details));
  const stops = stopsOf(trip).filter(({ location }) => location).map(({ id, number, location, recipient, address, phone, limit, notes }) => ({
    location,
    name: `${number}. ${id}`,
    details: [recipient, address, phone, limit, notes].filter(Boolean).join(", "),
  }));
  const depot = { location: kept.record.day.depot, name: "Depot" };
  const way = [depot, ...stops, ...(isCourier(trip.route.vehicle) ? [] : [depot])];
  const route = element("rte", {}, text("name", titleOf(trip)), way.map((each) => point("rtept", each)));
  build(xml.documentElement, { version: "1.1", creator: "waitorgo" }, [stops.map((each) => point("wpt", each)), route]);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(xml)}`;
}

export const saveGpx = (trip) => save(new Blob([gpxOf(trip)], { type: "application/gpx+xml" }), fileNameOf(trip, "gpx"));
