import { MAX_SHAPE_LENGTH, plainSlots } from "../../analysis/shapes/literal-slots.ts";
import { Pattern } from "../../analysis/shapes/pattern.ts";
import { ShapeCache } from "../../analysis/shapes/shape-cache.ts";
import { blockCommentEnd } from "../../grammar/characters.ts";
import { NONE } from "../../grammar/rules/base.ts";
import { tokensOf } from "../../grammar/scanner.ts";
import type { Extent } from "../../grammar/split.ts";
import type { Span } from "../../grammar/tree.ts";
import { breaksIn } from "../input/lines.ts";

/** Skips a comment, semicolon or GO left by the last statement, if a simple statement such as SELECT follows. */
const START =
  /(?: *\/\*(?:(?!\/\*|\*\/).){0,2000}\*\/)?(?: *;)?(?: *\ngo(?=\n))?\s*(?=(?:select|insert|update|delete|with|exec|execute)\s)/iy;
const TERMINATOR = /;\n|\ngo\n/gi;

const NOTHING_KEPT = new Set<number>();

function patternOf(sql: string): Pattern | undefined {
  const slots = plainSlots({ sql, tokens: tokensOf(sql) }, NOTHING_KEPT);
  return slots && Pattern.of(sql, slots);
}

/** The end of the text before `limit`, without trailing spaces or a trailing block comment. */
function lastTokenEnd(text: string, start: number, limit: number): number {
  let end = limit;
  while (text[end - 1] === " ") end--;
  const opener = text.startsWith("*/", end - 2) ? start + text.slice(start, end).lastIndexOf("/*") : -1;
  const isComment = opener > start && text[opener - 1] === " " && blockCommentEnd(text, opener) === end;
  if (isComment) for (end = opener; text[end - 1] === " "; ) end--;
  return end;
}

/** Caches the shapes of statements that ended at a semicolon or GO, so that repeats are split without scanning. */
export class KnownStatements {
  /** The value is the statement's number of line breaks. A different number may mean that a string was left unclosed. */
  private readonly shapes = new ShapeCache<number>();
  private candidate: (Span & { readonly sql: string }) | undefined;

  /** Where a text's first statement lies, if its shape is known. */
  find(text: string): Extent | undefined {
    this.candidate = undefined;
    START.lastIndex = 0;
    if (!START.test(text)) return undefined;
    const start = START.lastIndex;
    TERMINATOR.lastIndex = start;
    let end = TERMINATOR.exec(text.slice(0, MAX_SHAPE_LENGTH))?.index;
    if (end === undefined) return undefined;
    end = lastTokenEnd(text, start, end);
    const sql = text.slice(start, end);
    if (this.shapes.find(sql)?.value === breaksIn(sql)) return { start, end, open: false, spanning: NONE };
    this.candidate = { start, end, sql };
    return undefined;
  }

  /** Caches the statement that `find` last missed, if the scanner found the same extent as `find` guessed. */
  learn({ start, end }: Span): void {
    const { candidate } = this;
    if (candidate?.start === start && candidate.end === end)
      this.shapes.offer(candidate.sql, () => patternOf(candidate.sql), breaksIn(candidate.sql), 0);
  }
}
