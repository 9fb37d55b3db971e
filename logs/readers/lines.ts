import { isBlank } from "../../grammar/characters.ts";
import { parses } from "../../grammar/parse.ts";
import { Fault } from "../../grammar/skip.ts";
import { LineSplitter } from "../input/lines.ts";
import type { EntrySink, Reader } from "./entry.ts";
import { continues, startsClause } from "./line-shapes.ts";

const ADVICE = "If statements span lines, use --input-format script.";

/** Reads one entry from each non-blank line. A line is held back, to see whether the next continues it. */
export class LinesReader implements Reader {
  private readonly splitter = new LineSplitter();
  private readonly sink: EntrySink;
  /** Whether the user chose this form, and so vouches that no line is half a query. */
  private readonly forced: boolean;
  private held: string | undefined;
  private heldIsPart = false;

  constructor(sink: EntrySink, forced: boolean) {
    this.sink = sink;
    this.forced = forced;
  }

  push(chunk: string, last: boolean): void {
    for (const line of this.splitter.split(chunk, last)) {
      if (isBlank(line)) continue;
      const joined = this.held !== undefined && continues(this.held, line) && this.checkContinuation(this.held, line);
      this.release(joined);
      this.held = line;
      this.heldIsPart = joined;
    }
    if (last) this.release(false);
  }

  /** Warns of a continuation, and says whether the two lines are to be refused as parts of one query. */
  private checkContinuation(previous: string, line: string): boolean {
    const index = this.sink.count + 2;
    this.sink.warn(`Entry ${index} reads as a continuation of entry ${index - 1}. ${ADVICE}`);
    return !this.forced && (startsClause(line) || this.heldIsPart || parses(`${previous}\n${line}`));
  }

  private release(continued: boolean): void {
    if (this.held === undefined) return;
    if (continued || this.heldIsPart)
      this.sink.addBroken(this.held, new Fault("syntax", "The line is only a part of a statement.", 0, ADVICE));
    else this.sink.add({ sql: this.held });
  }
}
