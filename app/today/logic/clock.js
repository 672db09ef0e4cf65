// Times are minutes from the midnight before the shift, on this device's clock.

const DAY = 24 * 60;
export const PRACTICE_MINUTES_A_SECOND = 5;

const twoDigits = (number) => String(number).padStart(2, "0");

export function clock(time) {
  const inDay = ((Math.round(time) % DAY) + DAY) % DAY;
  return `${twoDigits(Math.floor(inDay / 60))}:${twoDigits(inDay % 60)}`;
}

export const dateOf = (moment) => `${moment.getFullYear()}-${twoDigits(moment.getMonth() + 1)}-${twoDigits(moment.getDate())}`;

export const spelledDate = (date) => new Date(`${date}T12:00`).toLocaleDateString("en-GB", { weekday: "long", day: "numeric", month: "long", year: "numeric" });

// By the clock on the wall, which the sheet's times follow even on a night when it is put back.
export function minutesSince(date) {
  const moment = new Date();
  return (Date.parse(dateOf(moment)) - Date.parse(date)) / 60000 + 60 * moment.getHours() + moment.getMinutes();
}

// In the small hours of a night shift it is still yesterday.
export function dateOfShift(day) {
  const moment = new Date();
  if (minutesSince(dateOf(moment)) + DAY < day.deadline) moment.setDate(moment.getDate() - 1);
  return dateOf(moment);
}

// A time of day as typed, on whichever date puts it nearest to the middle of the shift.
export function typedTime(text, day) {
  const [hours, rest] = text.split(":").map(Number);
  const time = 60 * hours + rest;
  return day.deadline < DAY ? time : time + DAY * Math.round(((day.start + day.deadline) / 2 - time) / DAY);
}

export const spanText = (times) => times.map(clock).join("–");

export function windowText(window) {
  const { earliest, latest } = window ?? {};
  if (earliest != null && latest != null) return spanText([earliest, latest]);
  return earliest != null ? `from ${clock(earliest)}` : latest != null ? `by ${clock(latest)}` : "";
}
