// A traced result, in the terms that the views need. Times become plain minutes.

const POLICY_NAMES = {
  lookahead: "Look ahead",
  "vfa-2s": "Batch forecast (two-stage)",
  "vfa-cf": "Batch forecast (consensus)",
  "oprd-pe": "Re-plan on ETAs",
  "oprd-sto": "Plan once",
  "myopic-exact": "Leave at once, best route",
  "myopic-heuristic": "Leave at once, nearest stop",
  hindsight: "Perfect hindsight",
};

const minutes = (time) => (typeof time === "string" ? Date.parse(time) / 60000 : time);

function offsetOf(time) {
  const [, sign, hours, rest] = /([+-])(\d\d):(\d\d)$/.exec(time) ?? [];
  return sign ? (sign === "-" ? -1 : 1) * (60 * hours + Number(rest)) : 0;
}

function tell(result) {
  const { day } = result;
  const stamped = typeof day.start === "string";
  const offset = stamped ? offsetOf(day.start) : 0;
  const plans = [...result.runs, ...(result.hindsight ? [{ ...result.hindsight, policy: "hindsight" }] : [])];
  return {
    result,
    day,
    offset,
    start: minutes(day.start),
    end: minutes(day.deadline),
    vehicles: (day.vehicles ?? [{ id: "1" }]).map((vehicle) => vehicle.id),
    parcels: new Map(day.parcels.map((parcel) => [parcel.id, parcel])),
    plans: plans.map((plan) => ({ decisions: [], ...plan, name: POLICY_NAMES[plan.policy] ?? plan.policy })),
    clock: (time) =>
      stamped || result.clock
        ? new Date(Math.round(minutes(time) + offset) * 60000).toISOString().slice(11, 16)
        : String(Math.round(time)),
  };
}

const sentBy = (answer) => answer.routes.flatMap((route) => route.stops.map((stop) => stop.id));

// The /decide request behind one decision. The trace holds only what the day itself does not.
function requestOf({ day, result }, plan, index) {
  const { now, available_at: availableAt, answer } = plan.decisions[index];
  const gone = new Set(plan.decisions.slice(0, index).flatMap((earlier) => sentBy(earlier.answer)));
  const here = new Set([...sentBy(answer), ...answer.held.map((held) => held.id)]);
  const known = [];
  const inbound = [];
  for (const { arrival, forecasts, shipment, ...parcel } of day.parcels) {
    const latest = forecasts.findLast((forecast) => minutes(forecast.at) <= minutes(now));
    if (here.has(parcel.id)) known.push(parcel);
    else if (latest && !gone.has(parcel.id)) inbound.push({ ...parcel, shipment, release: latest.release });
  }
  const vehicles = (day.vehicles ?? [{ id: "1" }]).map((each, at) => ({ ...each, available_at: availableAt[at] }));
  const { deadline, depot, travel, loading_time } = day;
  return { now, deadline, depot, travel, loading_time, vehicles, known, inbound, policy: plan.policy, options: result.options };
}
