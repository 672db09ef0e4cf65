// A traced result, in the terms that the views need. Times become plain minutes.

import { count } from "./words.js";

export const HINDSIGHT_NAME = "Perfect hindsight";

export const vanName = (id) => (/^\d+$/.test(id) ? `Van ${id}` : id);

export const minutes = (time) => (typeof time === "string" ? Date.parse(time) / 60000 : time);

export const isPast = (moment, time) => moment != null && minutes(moment) <= time;

function offsetOf(time) {
  const [, sign, hours, rest] = /([+-])(\d\d):(\d\d)$/.exec(time) ?? [];
  return sign ? (sign === "-" ? -1 : 1) * (60 * hours + Number(rest)) : 0;
}

export function tell(result, policyNames = {}) {
  const { day } = result;
  const stamped = typeof day.start === "string";
  const offset = stamped ? offsetOf(day.start) : 0;
  const ideal = result.hindsight ? [{ ...(result.hindsight.cheapest ?? result.hindsight), policy: "hindsight" }] : [];
  const plans = [...result.runs, ...(result.actual ? [result.actual] : []), ...ideal];
  const fleet = (day.vehicles ?? [{ id: "1" }]).map((vehicle) => vehicle.id);
  const vehicles = [...new Set([...fleet, ...(result.actual?.trips ?? []).map((trip) => trip.vehicle)])];
  return {
    result,
    day,
    offset,
    start: minutes(day.start),
    // The picture runs on until the last van is back.
    end: Math.max(minutes(day.deadline), ...result.runs.flatMap((run) => run.trips.map((trip) => minutes(trip.return_at)))),
    fleet,
    vehicles,
    couriers: new Set((day.vehicles ?? []).filter((vehicle) => vehicle.one_way).map((vehicle) => vehicle.id)),
    colour: (id) => vanColour(vehicles.indexOf(id)),
    parcels: new Map(day.parcels.map((parcel) => [parcel.id, parcel])),
    plans: plans.map((plan) => ({ decisions: [], ...plan, name: policyNames[plan.policy] ?? HINDSIGHT_NAME })),
    clock: (time) => (stamped || result.clock ? onTheClock(minutes(time) + offset, minutes(day.start) + offset, stamped ? "1970-01-01" : result.date) : String(Math.round(time))),
  };
}

// Both times are minutes from the midnight before `date`. One that is on another day than `start` says so.
export function onTheClock(time, start, date) {
  const moment = new Date((Date.parse(`${date}T00:00Z`) || 0) + Math.round(time) * 60000);
  const nights = Math.floor(Math.round(time) / 1440) - Math.floor(start / 1440);
  const text = moment.toISOString().slice(11, 16);
  if (!nights) return text;
  const isDated = /^\d{4}-\d\d-\d\d$/.test(date);
  return `${text} (${isDated ? moment.toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC" }) : `${nights > 0 ? "+" : "−"}${count(Math.abs(nights), "day")}`})`;
}

// The trips that the decision at `index` expected to follow, unless the day is over.
export const plannedAt = (story, plan, time, index) => (time < story.end && plan.decisions[index]?.answer.plan) || [];

// What went wrong on a trip, if anything did.
export function mishaps(trip) {
  const missed = trip.stops.filter((stop) => stop.missed).length;
  const late = trip.stops.filter((stop) => stop.late_by > 0 && !stop.missed).length;
  const overtime = Math.round(trip.overtime ?? 0);
  return [late && `${late} late`, missed && `${missed} not delivered`, overtime && `${count(overtime, "minute")} of overtime`].filter(Boolean);
}

export const sentBy = (answer) => answer.routes.flatMap((route) => route.stops.map((stop) => stop.id));

const asMade = ({ at, release }) => (release.type === "eta" ? { ...release, made_at: release.made_at ?? at } : release);

// By parcel, the first slot that it was offered while it waited at the depot.
function promisesBefore(plan, index) {
  const promises = new Map();
  for (const { answer } of plan.decisions.slice(0, index)) {
    const waiting = new Set(answer.held.map((held) => held.id));
    for (const { id, slot } of (answer.plan ?? []).flatMap((trip) => trip.stops)) {
      if (slot && waiting.has(id) && !promises.has(id)) promises.set(id, { earliest: slot[0], latest: slot[1] });
    }
  }
  return promises;
}

// The /decide request behind one decision. The trace holds only what the day itself does not.
export function requestOf({ day, result }, plan, index) {
  const { now, available_at: availableAt, away, rested, answer } = plan.decisions[index];
  const gone = new Set(plan.decisions.slice(0, index).flatMap((earlier) => sentBy(earlier.answer)));
  const here = new Set([...sentBy(answer), ...answer.held.map((held) => held.id)]);
  const promises = promisesBefore(plan, index);
  const known = [];
  const inbound = [];
  for (const { arrival, forecasts, shipment, van, departed, delivered, failed, cancelled_at: cancelledAt, ...parcel } of day.parcels) {
    const latest = forecasts.findLast((forecast) => minutes(forecast.at) <= minutes(now));
    if (here.has(parcel.id)) known.push({ ...parcel, promise: promises.get(parcel.id) });
    else if (latest && !gone.has(parcel.id) && !isPast(cancelledAt, minutes(now))) inbound.push({ ...parcel, shipment, release: asMade(latest) });
  }
  const wentOut = new Set(plan.decisions.slice(0, index).flatMap((earlier) => earlier.answer.routes.map((route) => route.vehicle)));
  const vehicles = (day.vehicles ?? [{ id: "1" }]).map((each, at) => ({
    ...each,
    costs: each.costs && wentOut.has(each.id) ? { ...each.costs, day: null } : each.costs,
    available_at: availableAt[at],
    away: away.includes(each.id) || null,
    on_duty: wentOut.has(each.id) || null,
    break: rested.includes(each.id) ? null : each.break,
  }));
  const { format_version, name, start, parcels, date, trips, ...operation } = day;
  const previous = plan.decisions[index - 1]?.answer.plan;
  const carried = { previous_plan: previous?.length ? previous : null, policy: plan.policy, options: plan.effort ? { ...result.options, effort: plan.effort } : result.options, calibration: result.calibration };
  return { now, ...operation, vehicles, known, inbound, ...carried };
}

// Far enough apart to tell for up to ten vans, and spread evenly beyond that.
const VAN_COLOURS = ["#0b6e8a", "#8a4fb5", "#2e8b3d", "#b5326b", "#9a7400", "#3457c5", "#00857a", "#7a4a2b", "#5c6b00", "#50506e"];

export const vanColour = (number) => VAN_COLOURS[number] ?? `hsl(${(number * 137.5) % 360} 55% 38%)`;
