// A survey's date is reckoned by the server's clock and time zone, whatever the device's are.

import { state } from "./state.js";

export const now = () => new Date(Date.now() + (state.session?.offset_s ?? 0) * 1000);

export function dayOf(moment) {
  const format = new Intl.DateTimeFormat("en", {
    timeZone: state.session.time_zone, year: "numeric", month: "2-digit", day: "2-digit",
  });
  const { year, month, day } = Object.fromEntries(format.formatToParts(moment).map((p) => [p.type, p.value]));
  return `${year}-${month}-${day}`;
}

const MINUTE = 60_000;
const LONGEST_OFFLINE = 60 * 24 * 60 * MINUTE;

/** False if the clock has plainly jumped since it was last checked against the server's. */
export function isCredible() {
  const since = now() - new Date(state.session.time);
  return since > -10 * MINUTE && since < LONGEST_OFFLINE;
}

/** Lets the server check a date that came from this clock. */
export const evidence = () => ({
  started_at: now().toISOString(),
  offset_s: state.session.offset_s,
  checked_at: state.session.time,
});
