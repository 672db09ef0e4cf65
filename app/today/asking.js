// Asking the service: after each step, when it said to, and again after a failure.

import { post } from "../console/client.js";
import { fields } from "../console/fields.js";
import { saveJson } from "../console/files.js";
import { STORED_VERSION, storedAs } from "../console/storage.js";
import { minutesSince, PRACTICE_MINUTES_A_SECOND } from "./logic/clock.js";
import { newStep } from "./logic/steps.js";
import { changeRecord, IS_PRACTICE, isRunning, kept, liveSteps, SLOT, storeRecord, wholeSteps } from "./record.js";
import { headlineChanged, viewChanged } from "./signals.js";

const PATIENCE_MS = 60_000;
const RETRY_MS = 5_000;
const MOST_EARLIER_PLANS = 5;
const MOST_CHANGES = 100;

// Each advice builds on the last, so the last answer is part of the day. A reload, another tab and a saved copy
// all go on from it, and ask again only when it is due.
export const storedAnswer = storedAs(`${SLOT}.answer`, ({ of, basis, board }) => of && basis.length >= 0 && board.advice);

export const asked = {
  // {of, basis, board, changes, earlier}: the ids of the record and of the steps that the board answers,
  // the changes that the dispatcher has yet to see, and {basis, plan, changes} as they were before the last steps.
  /** @type {{board: import("./logic/types.js").Board, [part: string]: any}} */
  answer: null,
  // {step, before, after}: the boards without and with the dispatcher's last override.
  comparison: null,
  // {basis, controller}, for the one request whose answer is still wanted.
  open: null,
  // {error, time}
  failure: null,
  // The practice clock runs on from the last answer.
  practice: { minutes: 0, isPaused: false },
};

const basisNow = () => liveSteps().map((step) => step.id);
export const isCurrent = ({ basis }) => basis.join() === basisNow().join();

// The events that the board on the screen does not know of yet.
export const unanswered = () => liveSteps().filter(({ id }) => !asked.answer.basis.includes(id)).flatMap((step) => step.events);

// It never goes back, whatever the device's clock does.
export function currentTime() {
  const { date, day, steps } = kept.record;
  const board = asked.answer?.board;
  const practised = board ? Math.min(board.now + Math.floor(asked.practice.minutes), Math.ceil(board.ask_at ?? board.now)) : day.start;
  return Math.max(IS_PRACTICE ? practised : minutesSince(date), ...steps.map((step) => step.at));
}

function isDue() {
  const { answer, failure } = asked;
  if (failure) return ![401, 413, 422].includes(failure.error.status) && Date.now() >= failure.time + RETRY_MS;
  return !answer || currentTime() >= (answer.board.ask_at ?? Infinity);
}

// An earlier release stored less. Planned trips with no `waits_for` would pass for trips to send now.
function upgraded({ board, ...answer }) {
  const { costs, loading_time, slot_minutes, vehicles } = board.day;
  const lists = {
    plan: board.plan.map((trip) => ({ waits_for: [], ...trip })),
    trips: board.trips.map((trip) => ({ ahead: trip.is_over ? [] : trip.route.stops, ...trip })),
    vans: board.vans.map((van, number) => ({ vehicle: vehicles[number], ...van })),
  };
  return { changes: [], earlier: [], ...answer, board: { broken_limits: [], terms: { costs, loading_time, slot_minutes }, ...board, ...lists } };
}

function recallAnswer() {
  if (asked.answer?.of === kept.record.id) return;
  Object.assign(asked, { answer: null, failure: null });
  try {
    const answer = storedAnswer.read();
    if (answer?.of === kept.record.id) asked.answer = upgraded(answer);
  } catch (error) {
    if (!error.isLater) storedAnswer.discard();
  }
}

// One that another tab has stored.
export function followOtherTab() {
  try {
    const answer = storedAnswer.read();
    if (!isRunning() || answer?.of !== kept.record.id || !isCurrent(answer)) return;
    Object.assign(asked, { answer: upgraded(answer), failure: null });
  } catch {
    return;
  }
  viewChanged.send();
}

export const saveCopy = () => saveJson({ ...kept.record, answer: asked.answer }, `today-${kept.record.date}-copy.json`);

// The copies of earlier releases have no answer.
export function restoreCopy({ answer, ...record }) {
  if (answer?.of === record.id) {
    asked.answer = upgraded(storedAnswer.parse(JSON.stringify(answer)));
    storedAnswer.write(answer);
  }
  storeRecord({ ...record, closed: false });
}

function adviceToStand({ basis, board, changes }) {
  const brief = ({ vehicle, stops, depart_at, waits_for, waits_until }) => ({ vehicle, stops: stops.map(({ id }) => ({ id })), depart_at, waits_for, waits_until });
  return { basis, changes, plan: [...board.send, ...board.plan].map(brief) };
}

// The advice to start from, and those before it. After an undo, it is the one that stood before that step.
function lastAdvice() {
  if (!asked.answer) return { last: { basis: [], changes: [] }, earlier: [] };
  const all = [...asked.answer.earlier, adviceToStand(asked.answer)];
  const at = all.findLastIndex(isCurrent);
  return at < 0 ? { last: all.at(-1), earlier: all.slice(-MOST_EARLIER_PLANS) } : { last: all[at], earlier: all.slice(0, at) };
}

async function boardFor(steps, now, plan, signal) {
  const { day, calibration } = kept.record;
  const events = steps.flatMap((step) => step.events);
  const question = { now, day, calibration, practice: IS_PRACTICE, events, previous_plan: plan, previous_routes: asked.answer?.board.trips.map((trip) => trip.route) };
  return (await post("today", JSON.stringify(question), { key: fields.key.value, signal })).json();
}

export async function ask() {
  asked.open?.controller.abort();
  const own = (asked.open = { of: kept.record.id, basis: basisNow(), controller: new AbortController() });
  headlineChanged.send();
  const giveUp = setTimeout(() => own.controller.abort(), PATIENCE_MS);
  const [steps, { last, earlier }] = [wholeSteps(), lastAdvice()];
  const { board, error } = await boardFor(steps, currentTime(), last.plan, own.controller.signal).then((board) => ({ board }), (error) => ({ error }));
  clearTimeout(giveUp);
  if (asked.open !== own) return;
  Object.assign(asked, { open: null, failure: error ? { error, time: Date.now() } : null });
  if (board) {
    const changes = [...board.changes.map((text) => ({ at: board.now, text })), ...last.changes].slice(0, MOST_CHANGES);
    asked.answer = { format_version: STORED_VERSION, of: own.of, basis: own.basis, board, changes, earlier };
    asked.practice.minutes = 0;
    storedAnswer.write(asked.answer);
    compareOverrides(steps, last, board);
  }
  viewChanged.send();
}

// The same question without the new overrides shows what they cost. The advice does not wait for that.
async function compareOverrides(steps, last, after) {
  const isNew = (step) => step.is_override && !last.basis.includes(step.id);
  if (!last.plan || !isNew(steps.at(-1))) return;
  const comparison = (asked.comparison = { step: steps.at(-1).id, after });
  comparison.before = await boardFor(steps.filter((step) => !isNew(step)), after.now, last.plan, AbortSignal.timeout(PATIENCE_MS)).catch(() => null);
  if (isRunning()) viewChanged.send();
}

export function clearChanges() {
  asked.answer.changes = [];
  storedAnswer.write(asked.answer);
  viewChanged.send();
}

// After any change to the record, in this tab or another.
export function refresh() {
  if (isRunning()) {
    recallAnswer();
    const latest = asked.open ?? (asked.failure ? null : asked.answer);
    if (latest?.of !== kept.record.id || !isCurrent(latest)) ask();
  } else {
    asked.open?.controller.abort();
    asked.open = null;
  }
  viewChanged.send();
}

// The practice clock stands while there is something to do.
export const practiceWaits = () => asked.practice.isPaused || asked.answer?.board.send.length > 0 || document.querySelector("dialog") !== null;

export function tick(seconds) {
  if (!isRunning()) return;
  if (IS_PRACTICE && !asked.open && !practiceWaits()) asked.practice.minutes += PRACTICE_MINUTES_A_SECOND * seconds;
  if (!asked.open && isDue()) ask();
  headlineChanged.send();
}

export const report = (...step) => changeRecord(({ steps }) => steps.push(newStep(currentTime(), ...step)));

export const isUpdating = () => asked.open !== null && !asked.failure && (!asked.answer || !isCurrent(asked.answer));
