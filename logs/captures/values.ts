// Nulls, flags, times and cut texts as SQL Server, its tools and spreadsheets write them.

export const isNull = (text: string): boolean =>
  text === "" || text === "NULL" || text.trim() === "" || text.trim() === "NULL";

export const isTrue = (text: string | undefined): boolean => text !== undefined && /^\s*(1|true)\s*$/i.test(text);

const CLOCK = String.raw`(?:,? |T)(\d\d?):(\d\d)(?::(\d\d)(?:[.,:](\d+))?)? ?([AP]M)? ?(Z|[-+]\d\d:?\d\d)?$`;
const ISO = new RegExp(String.raw`^(\d{4})[-/](\d\d?)[-/](\d\d?)${CLOCK}`, "i");
const LOCAL = new RegExp(String.raw`^(\d\d?)([./])(\d\d?)\2(\d{4})${CLOCK}`, "i");

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/** `2 Mar 2026` and `Mar 2 2026` as `2026-3-2`. */
const withNumberedMonth = (text: string): string =>
  text.replace(
    /^(?:(\d\d?)[- ])?([a-z]{3})[a-z]*[- ]+(?:(\d\d?),? )?(\d{4}) +/i,
    (whole, before, name: string, after, year) => {
      const month = MONTHS.indexOf(name.toLowerCase()) + 1;
      return month === 0 ? whole : `${year}-${month}-${before ?? after} `;
    },
  );

function yearFirst(text: string): (string | undefined)[] | undefined {
  const iso = ISO.exec(text) ?? ISO.exec(withNumberedMonth(text));
  if (iso !== null) return iso.slice(1);
  const [, first, mark, second, year, ...clock] = LOCAL.exec(text) ?? [];
  if (mark === "." || Number(first) > 12) return [year, second, first, ...clock];
  // `3/2/2026 10:00` is in March in one country and in February in the next.
  const hasAmOrPm = clock[4] !== undefined;
  return hasAmOrPm || Number(second) > 12 || (mark === "/" && first === second)
    ? [year, first, second, ...clock]
    : undefined;
}

/** A time in ISO 8601, to the millisecond: in UTC where its zone is known, and otherwise as the server's clock had it. */
export function parseTime(text: string, utc: boolean): string | null {
  if (text.length === 24 && /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/.test(text)) return text;
  const [year, month, day, hour, minute, second = 0, fraction = "", half, zone] = yearFirst(text.trim()) ?? [];
  if (year === undefined || Number(month) > 12 || Number(day) > 31 || Number(hour) > 23) return null;
  const hours = half === undefined ? Number(hour) : (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0);
  const [, sign, zoneHours = 0, zoneMinutes = 0] = /([-+])(\d\d):?(\d\d)/.exec(zone ?? "") ?? [];
  const minutes = Number(minute) - (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  const milliseconds = Number(fraction.padEnd(3, "0").slice(0, 3));
  const time = new Date(
    Date.UTC(Number(year), Number(month) - 1, Number(day), hours, minutes, Number(second), milliseconds),
  );
  return time.toISOString().slice(0, utc || zone !== undefined ? undefined : -1);
}

/** Whether a text is exactly `limit` long, counting its line breaks as either LF or CRLF. */
export function isCutAt(text: string, limit: number): boolean {
  const { length } = text;
  // A text of half the limit or less is too short even if it is all line breaks, so those need no counting.
  return length === limit || (length < limit && 2 * length > limit && length + text.split("\n").length - 1 === limit);
}
