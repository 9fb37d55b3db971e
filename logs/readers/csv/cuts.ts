export interface Cut {
  readonly fields: string[];
  readonly rest: string;
}

/** Cuts fields off the front of a line, or gives undefined if it has too few. */
export function cutHead(line: string, count: number, delimiter: string): Cut | undefined {
  const fields: string[] = [];
  let at = 0;
  while (fields.length < count) {
    const quoted = line[at] === '"';
    const end = line.indexOf(quoted ? `"${delimiter}` : delimiter, quoted ? at + 1 : at);
    if (end < 0) return undefined;
    fields.push(line.slice(quoted ? at + 1 : at, end));
    at = end + (quoted ? 2 : 1);
  }
  return { fields, rest: line.slice(at) };
}

/** Cuts fields off the end of a line, or gives undefined if it has too few. */
export function cutTail(line: string, count: number, delimiter: string): Cut | undefined {
  const fields: string[] = [];
  let end = line.length;
  while (fields.length < count) {
    const quoted = line[end - 1] === '"';
    const start = end === 0 ? -1 : line.lastIndexOf(quoted ? `${delimiter}"` : delimiter, quoted ? end - 3 : end - 1);
    if (start < 0) return undefined;
    fields.unshift(quoted ? line.slice(start + 2, end - 1) : line.slice(start + 1, end));
    end = start;
  }
  return { fields, rest: line.slice(0, end) };
}
