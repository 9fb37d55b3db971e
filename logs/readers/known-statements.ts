import { MAX_SHAPE_LENGTH, plainSlots } from "../../analysis/shapes/literal-slots.ts";
import { Pattern } from "../../analysis/shapes/pattern.ts";
import { ShapeCache } from "../../analysis/shapes/shape-cache.ts";
import { blockCommentEnd } from "../../grammar/characters.ts";
import { NONE } from "../../grammar/rules/base.ts";
import { tokensOf } from "../../grammar/scanner.ts";
import type { Extent } from "../../grammar/split.ts";
import type { Span } from "../../grammar/tree.ts";

/** A comment, semicolon or GO that the last statement left, and the first word of one that holds no others. */
const START =
  /(?: *\/\*(?:(?!\/\*|\*\/).){0,2000}\*\/)?(?: *;)?(?: *\ngo(?=\n))?\s*(?=(?:select|insert|update|delete|with|exec|execute)\s)/iy;
const TERMINATOR = /;\n|\ngo\n/gi;

const NOTHING_KEPT = new Set<number>();

function patternOf(sql: string): Pattern | undefined {
  const slots = plainSlots({ sql, tokens: tokensOf(sql) }, NOTHING_KEPT);
  return slots && Pattern.of(sql, slots);
}

/** Leaves off spaces, and a block comment that plainly is one. */
function lastTokenEnd(text: string, start: number, limit: number): number {
  let end = limit;
  while (text[end - 1] === " ") end--;
  const opener = text.startsWith("*/", end - 2) ? start + text.slice(start, end).lastIndexOf("/*") : -1;
  const isComment = opener > start && text[opener - 1] === " " && blockCommentEnd(text, opener) === end;
  if (isComment) for (end = opener; text[end - 1] === " "; ) end--;
  return end;
}

const lineCount = (sql: string): number => (sql.includes("\n") ? sql.split("\n").length : 1);

/** Remembers the shapes that were one whole statement up to a semicolon or GO, so that their like need not be scanned. */
export class KnownStatements {
  /** The value is the statement's number of lines, since a string that spans lines may be a runaway. */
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
    if (this.shapes.find(sql)?.value === lineCount(sql)) return { start, end, open: false, spanning: NONE };
    this.candidate = { start, end, sql };
    return undefined;
  }

  /** Hears where the statement that `find` did not know turned out to lie. */
  learn({ start, end }: Span): void {
    const { candidate } = this;
    if (candidate?.start === start && candidate.end === end)
      this.shapes.offer(candidate.sql, () => patternOf(candidate.sql), lineCount(candidate.sql), 0);
  }
}
