import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { parses } from "../../grammar/parse.ts";
import { type Extent, firstStatement } from "../../grammar/split.ts";
import { Unclosed } from "../../grammar/tokens.ts";
import { breaksIn } from "../input/lines.ts";
import { KnownStatements } from "./known-statements.ts";
import { continues, startsStatement } from "./line-shapes.ts";

/** This much text after a statement is enough to tell that it has ended. */
const LOOKAHEAD = 4096;
/** This much of a line is enough to tell how it starts or ends. */
const MARGIN = 200;
export const GO_LINE = /^(?:.*\*\/)?[ \t]*go[ \t\d;]*(--.*|\/\*.*\*\/[ \t]*)?$/im;

/** Finds the next line break before an obvious statement, to resume at when the tokens cannot be trusted. */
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

/** "full": more text follows the window. "final": the input ends with it. "partial": more input may come. */
type Fill = "full" | "final" | "partial";

export interface ScriptStatement {
  /** If the statement is over the length limit, this may be only its start, which is still over the limit. */
  readonly sql: string;
  readonly line: number;
}

/** Cuts text into statements, however they are laid out. */
export class StatementSplitter {
  private readonly receive: (statement: ScriptStatement) => void;
  private readonly maxLength: number;
  private readonly known = new KnownStatements();
  private line = 1;
  private buffer = "";
  private awaited = 0;
  /** Set within a statement that is too long. */
  private discarding = false;

  /** `maxLength` bounds what is held of a stream. A text that is in memory anyway needs no bound. */
  constructor(receive: (statement: ScriptStatement) => void, maxLength = MAX_ENTRY_LENGTH) {
    this.receive = receive;
    this.maxLength = maxLength;
  }

  push(chunk: string, last: boolean): void {
    this.buffer += chunk;
    if (!last && this.buffer.length < this.awaited) return;
    let at = 0;
    while (at < this.buffer.length) {
      // Each statement is looked for in the same length of text, so that its end does not depend on how chunks fall.
      const windowEnd = at + this.maxLength + LOOKAHEAD;
      const window = this.buffer.slice(at, windowEnd);
      const isRest = windowEnd >= this.buffer.length;
      const fill = !isRest ? "full" : last ? "final" : "partial";
      const taken = this.discarding ? this.discard(window, fill) : this.readStatement(window, fill);
      if (taken === 0) break;
      this.line += breaksIn(window.slice(0, taken));
      at += taken;
    }
    this.buffer = this.buffer.slice(at);
    // Wait for the buffer to double before scanning it again, so that a long statement takes linear time.
    this.awaited = 2 * this.buffer.length;
  }

  private discard(window: string, fill: Fill): number {
    if (fill === "partial") return 0;
    const final = fill === "final";
    const end = resumption(window, MARGIN, final ? window.length : window.length - MARGIN);
    this.discarding = end < 0;
    return end >= 0 ? end : final ? window.length : window.length - 2 * MARGIN;
  }

  /** Reads the window's first statement, and says how much text it took. It takes none where it must wait for more. */
  private readStatement(window: string, fill: Fill): number {
    const final = fill === "final";
    const known = this.known.find(window);
    const extent = known === undefined ? firstStatement(window, fill === "partial") : known;
    if (extent === "unsettled") return 0;
    if (extent === undefined) {
      const lineStart = window.lastIndexOf("\n");
      if (final || lineStart > 0 || window.trim() === "") return final || lineStart <= 0 ? window.length : lineStart;
      return this.refuse(window);
    }
    const { start, end, open, spanning } = extent;
    if (open && !final && start > 0) return start;
    const cut = runsAway(window, extent) ? resumption(window, spanning[0]?.start ?? start, end) : -1;
    if (cut < 0 && open && !final) return this.refuse(window);
    if (known === undefined && spanning.length === 0) this.known.learn(extent);
    const sql = window.slice(start, cut < 0 ? end : cut);
    this.receive({ sql, line: this.line + breaksIn(window.slice(0, start)) });
    return cut < 0 ? end : cut;
  }

  private refuse(window: string): number {
    this.receive({ sql: window, line: this.line });
    this.discarding = true;
    return window.length - 2 * MARGIN;
  }
}
