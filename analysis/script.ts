import type { Parsed } from "../grammar/parse.ts";
import { Locals } from "./binder/locals.ts";
import type { Bound } from "./bound.ts";
import { type Setup, setupOf, unsafeSetupOf } from "./count/setup.ts";

/** These bound a script's memory. Past them, the oldest table or statement is forgotten. */
const MAX_TABLES = 10_000;
const MAX_SETUPS = 1000;
const MAX_SETUP_LENGTH = 1024 * 1024;

/** What a script's statements leave to those after them: temp tables, variables and options. */
export class Script {
  readonly locals = new Locals();
  quotedIdentifier: boolean | undefined;
  /** The earlier statements that a later count query may need in front of it. Replaced, never changed. */
  setups: readonly Setup[] = [];

  /** Takes note of a statement. One that did not bind has no `bound`. */
  record(parsed: Parsed, bound: Bound | undefined): void {
    this.quotedIdentifier = parsed.quotedIdentifier;
    const { tables, views, cursors, pivoted, strings } = this.locals;
    for (const made of [tables, views, cursors, pivoted]) {
      for (const key of made.keys()) {
        if (made.size <= MAX_TABLES) break;
        made.delete(key);
      }
    }
    if (bound === undefined) for (const statement of parsed.statements) strings.forget(statement, parsed);
    const added =
      bound === undefined ? unsafeSetupOf(parsed) : bound.steps.flatMap((step) => setupOf(bound, step) ?? []);
    if (added.length === 0) return;
    const setups = [
      ...this.setups.filter(({ option }) => option === undefined || !added.some((setup) => setup.option === option)),
      ...added,
    ];
    let length = setups.reduce((sum, { text }) => sum + text.length, 0);
    let count = setups.length;
    this.setups = setups.filter(({ option, text }) => {
      if ((option !== undefined && count <= 2 * MAX_SETUPS) || (count <= MAX_SETUPS && length <= MAX_SETUP_LENGTH))
        return true;
      length -= text.length;
      count--;
      return false;
    });
  }
}
