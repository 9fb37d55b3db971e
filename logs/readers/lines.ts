import { isBlank } from "../../grammar/characters.ts";
import { parses } from "../../grammar/parse.ts";
import { Fault } from "../../grammar/skip.ts";
import { LineSplitter } from "../input/lines.ts";
import type { EntrySink, Reader } from "./entry.ts";
import { continues, startsClause } from "./line-shapes.ts";

const ADVICE = "If statements span lines, use --input-format script.";
const PARTIAL = new Fault("syntax", "The line is only a part of a statement.", 0, ADVICE);

/**
 * Reads one entry from each non-blank line. A line is held back, to see whether the next continues it. `forced` means
 * that the user chose this form, and so vouches that no line is half a query.
 */
export function linesReader(sink: EntrySink, forced: boolean): Reader {
  const splitter = new LineSplitter();
  let held: string | undefined;
  let heldIsPart = false;

  /** Warns of a continuation, and says whether the two lines are to be refused as parts of one query. */
  function checkContinuation(previous: string, line: string): boolean {
    const index = sink.count + 2;
    sink.warn(`Entry ${index} reads as a continuation of entry ${index - 1}. ${ADVICE}`);
    return !forced && (startsClause(line) || heldIsPart || parses(`${previous}\n${line}`));
  }

  function release(continued: boolean): void {
    if (held !== undefined) sink.add({ sql: held, fault: continued || heldIsPart ? PARTIAL : undefined });
  }

  return (chunk, last) => {
    for (const line of splitter.split(chunk, last)) {
      if (isBlank(line)) continue;
      const joined = held !== undefined && continues(held, line) && checkContinuation(held, line);
      release(joined);
      held = line;
      heldIsPart = joined;
    }
    if (last) release(false);
  };
}
