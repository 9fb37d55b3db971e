import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { parses, tooLong } from "../../grammar/parse.ts";
import { type Extent, firstStatement } from "../../grammar/split.ts";
import { shorten } from "../../grammar/text.ts";
import { Unclosed } from "../../grammar/tokens.ts";
import { EntrySink, type Reader } from "./entry.ts";
import { continues, startsClause, startsStatement } from "./line-shapes.ts";

/** Each statement is looked for in this much text, so that where it ends does not depend on how chunks fall. */
const WINDOW = MAX_ENTRY_LENGTH + 4096;
/** Enough of a line to tell how it starts or ends. */
const MARGIN = 200;
const GO_LINE = /^[ \t]*go[ \t\d;]*(--.*)?$/im;

/** The next line break after which a statement plainly begins. It is how reading resumes when tokens cannot be trusted. */
function resumption(text: string, from: number, limit: number): number {
  for (let end = text.indexOf("\n", from); end >= 0 && end < limit; end = text.indexOf("\n", end + 1)) {
    const before = text.slice(Math.max(0, end - MARGIN), end);
    const line = text.slice(end + 1, end + MARGIN).split("\n", 1)[0] as string;
    if (
      before.trimEnd().endsWith(";") ||
      GO_LINE.test(line) ||
      (startsStatement(line) && !/^\s*\(/.test(line) && !continues(before, line))
    )
      return end;
  }
  return -1;
}

/** Whether a quote or comment was left open, and has swallowed the statements after it. */
function runsAway(window: string, { start, end, spanning }: Extent): boolean {
  if (spanning.some((token) => token.tokenType === Unclosed)) return true;
  // What closes a runaway string is really the next string's opening quote, so text follows it directly.
  return spanning.some((token) => /[^\s,;)+]/.test(window.charAt(token.end))) && !parses(window.slice(start, end));
}

/** An entry for each statement, however it is laid out. */
export class ScriptReader implements Reader {
  private readonly sink: EntrySink;
  private buffer = "";
  /** Set within a statement that is too long. */
  private discarding = false;

  constructor(sink: EntrySink) {
    this.sink = sink;
  }

  push(chunk: string, last: boolean): void {
    this.buffer += chunk;
    // Waiting for more than a window keeps the copying of the buffer in proportion to the input.
    if (!last && this.buffer.length < 1.25 * WINDOW) return;
    let at = 0;
    while (last ? at < this.buffer.length : at + WINDOW < this.buffer.length) {
      const window = this.buffer.slice(at, at + WINDOW);
      const final = at + WINDOW >= this.buffer.length;
      at += this.discarding ? this.discard(window, final) : this.readStatement(window, final);
    }
    this.buffer = this.buffer.slice(at);
  }

  private discard(window: string, final: boolean): number {
    const end = resumption(window, MARGIN, final ? window.length : window.length - MARGIN);
    this.discarding = end < 0;
    return end >= 0 ? end : final ? window.length : window.length - 2 * MARGIN;
  }

  /** Reads the window's first statement, and says how much text it took. */
  private readStatement(window: string, final: boolean): number {
    const extent = firstStatement(window);
    if (extent === undefined) {
      const lineStart = window.lastIndexOf("\n");
      if (final || lineStart > 0 || window.trim() === "") return final || lineStart <= 0 ? window.length : lineStart;
      return this.refuse(window);
    }
    const { start, end, open, spanning } = extent;
    if (open && !final && start > 0) return start;
    const cut = runsAway(window, extent) ? resumption(window, spanning[0]?.start ?? start, end) : -1;
    if (cut < 0 && open && !final) return this.refuse(window);
    this.sink.add(window.slice(start, cut < 0 ? end : cut));
    return cut < 0 ? end : cut;
  }

  private refuse(window: string): number {
    this.sink.addBroken(shorten(window.trimStart(), 200), tooLong());
    this.discarding = true;
    return window.length - 2 * MARGIN;
  }
}

/** How many lines belong to statements that make sense only with them. */
function linesOfWholeStatements(sample: string): number {
  const sink = new EntrySink(() => {});
  new ScriptReader(sink).push(sample, true);
  const needed = sink
    .drain()
    .filter(({ sql }) => sql.includes("\n") && !parses(sql.slice(0, sql.indexOf("\n"))) && parses(sql));
  return needed.reduce((count, { sql }) => count + sql.split("\n").length - 1, 0);
}

/** Whether more than a few of a log's first lines continue one another. */
export function looksLikeScript(lines: readonly string[]): boolean {
  const sample = lines.join("\n");
  const opensComment = lines.some((line) => /^\s*\/\*/.test(line) && !line.includes("*/"));
  if (GO_LINE.test(sample) || (opensComment && lines.some((line) => line.includes("*/") && !line.includes("/*"))))
    return true;
  const few = lines.length / 20;
  const plain = lines.filter(
    (line, index) =>
      index > 0 &&
      (startsClause(line) || /\b(union( all)?|except|intersect)$/i.test(lines[index - 1]?.trimEnd().slice(-12) ?? "")),
  );
  if (plain.length > few) return true;
  return !lines.every((line) => /^select .* from /i.test(line)) && linesOfWholeStatements(sample) > few;
}
