// Numbers as SQL Server, its tools and spreadsheets write them: undefined for none, NaN where they are unreadable.

/** Logs write a negative number, such as -1, where they have no value. */
const NO_VALUE = /^(|null|n\/?a|nan|none|-|-\d+(\.0*)?)$/i;

/** A row count as logs and spreadsheets write it: undefined for none, NaN where it is unreadable or ambiguous. */
export function parseRows(text: string): number | undefined {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  const value = text.trim();
  if (NO_VALUE.test(value)) return undefined;
  if (/^[1-9]\d{0,2}(([,\s'’])\d{3}(\2\d{3})*|(\.\d{3}){2,})$/.test(value)) return Number(value.replace(/\D/g, ""));
  // `1.000` is one in some countries and a thousand in others.
  if (!/^\+?\d+([.,]\d*)?(e\+?\d+)?$/i.test(value) || /^[1-9]\d{0,2}\.\d{3}$/.test(value)) return Number.NaN;
  const rows = Number(value.replace(",", "."));
  return Number.isSafeInteger(rows) ? rows : Number.NaN;
}

/** Seconds, with a decimal point or comma: undefined for none, NaN where they are unreadable. */
export function parseElapsed(text: string): number | undefined {
  const value = text.trim();
  if (/^(\d{1,9}([.,]\d*)?|[.,]\d+)(e(-\d+|\+?0*\d))?$/i.test(value)) return Number(value.replace(",", "."));
  return NO_VALUE.test(value) ? undefined : Number.NaN;
}

/** Parses a mean, which may have a fraction. A single comma is a decimal comma: `1,250` is 1.25. */
export function parseMean(text: string): number | undefined {
  const value = text.trim();
  if (/^(\d{1,18}([.,]\d*)?|[.,]\d+)(e[-+]?0*\d\d?)?$/i.test(value)) return Number(value.replace(",", "."));
  if (/^\d{1,3}([, \u00a0\u202f']\d{3})+\.\d+$/.test(value)) return Number(value.replace(/[^\d.]/g, ""));
  if (/^\d{1,3}([. \u00a0\u202f']\d{3})+,\d+$/.test(value))
    return Number(value.replace(/[^\d,]/g, "").replace(",", "."));
  return parseRows(value);
}

/** Parses a count or a duration. `1,250` is 1250, and `1.250` is unreadable, as it could be either. */
export function parseSum(text: string): number | undefined {
  const whole = parseRows(text);
  return Number.isNaN(whole) && !/^\s*\d{1,3}\.\d{3}\s*$/.test(text) ? parseMean(text) : whole;
}
