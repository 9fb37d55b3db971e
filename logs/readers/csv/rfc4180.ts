import { MAX_RECORD_LENGTH } from "../../input/lines.ts";

export interface StrictRecord {
  readonly fields: string[];
  /** The line after the record's last. */
  readonly next: number;
  readonly endsBare: boolean;
}

/** Reads one record by RFC 4180. "open" means that a quoted field runs past the lines at hand. */
export function strictRecord(
  lines: readonly string[],
  first: number,
  delimiter: string,
): StrictRecord | "invalid" | "open" {
  const fields: string[] = [];
  let row = first;
  let line = lines[row] as string;
  for (let at = 0; ; ) {
    let opener = at;
    while (line[opener] === " ") opener++;
    if (line[opener] !== '"') {
      const end = line.indexOf(delimiter, at);
      fields.push(end < 0 ? line.slice(at) : line.slice(at, end));
      if (end < 0) return { fields, next: row + 1, endsBare: true };
      at = end + 1;
      continue;
    }
    let field = "";
    for (at = opener + 1; ; ) {
      const quote = line.indexOf('"', at);
      if (quote < 0) {
        field += `${line.slice(at)}\n`;
        if (field.length > MAX_RECORD_LENGTH) return "invalid";
        if (++row === lines.length) return "open";
        line = lines[row] as string;
        at = 0;
      } else if (line[quote + 1] === '"') {
        field += line.slice(at, quote + 1);
        at = quote + 2;
      } else {
        field += line.slice(at, quote);
        at = quote + 1;
        break;
      }
    }
    fields.push(field);
    while (line[at] === " ") at++;
    if (at >= line.length) return { fields, next: row + 1, endsBare: false };
    if (line[at++] !== delimiter) return "invalid";
  }
}
