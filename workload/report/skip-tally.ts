import type { SkipCode } from "../../grammar/skip.ts";
import { compareText, detach, shorten } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { SkipDetails } from "../skips.ts";
import type { Report, SkipExample } from "./document.ts";

const EXAMPLES = 3;
const EXAMPLE_LENGTH = 500;

/** Counts skipped entries by cause, and keeps the first few of each. */
export class SkipTally {
  private readonly skips = new Map<SkipCode, Report["skips"][number]>();

  add({ index, sql }: Entry, { code, harmless: _, ...fault }: SkipDetails): void {
    const wanted = (this.skips.get(code)?.examples.length ?? 0) < EXAMPLES;
    this.addMany(code, 1, wanted ? [{ index, sql: detach(shorten(sql, EXAMPLE_LENGTH)), ...fault }] : []);
  }

  addMany(code: SkipCode, count: number, examples: readonly SkipExample[]): void {
    const skip = this.skips.get(code) ?? { code, count: 0, examples: [] };
    this.skips.set(code, skip);
    skip.count += count;
    skip.examples.push(...examples.slice(0, EXAMPLES - skip.examples.length));
  }

  toSkips(): Report["skips"] {
    return [...this.skips.values()].sort((a, b) => b.count - a.count || compareText(a.code, b.code));
  }
}
