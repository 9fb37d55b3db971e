import type { Parsed } from "../grammar/parse.ts";
import { firstSelect } from "../grammar/tree.ts";
import { Locals } from "./binder/locals.ts";
import type { Bound } from "./bound.ts";
import { type Setup, setupOf, unsafeSetupOf } from "./count/setup.ts";

/** These bound a script's memory. Past them, the oldest table or statement is forgotten. */
const MAX_TABLES = 10_000;
const MAX_SETUPS = 1000;
const MAX_SETUP_LENGTH = 1024 * 1024;

/** Whether later statements mean the same with or without this one. */
export const leavesNoScriptState = ({ steps, pivoted }: Bound): boolean =>
  pivoted.size === 0 &&
  steps.every(
    ({ statement, changesOwn }) =>
      changesOwn.length === 0 &&
      (statement.kind === "query"
        ? firstSelect(statement.query).into === undefined
        : statement.kind === "insert"
          ? statement.source?.kind !== "execute"
          : statement.kind === "change"),
  );

/** What a script's statements leave to those after them: temp tables, variables and options. */
export class Script {
  readonly locals = new Locals();
  quotedIdentifier: boolean | undefined;
  /** The earlier statements that a later count query may need in front of it. Replaced, never changed. */
  setups: readonly Setup[] = [];

  /** Set once it has made a table or view that any statement may name. */
  private bearsOnAll = false;

  /** Whether the statements so far may change what one means. */
  bearsOn(sql: string): boolean {
    return this.bearsOnAll || this.locals.used !== undefined || sql.includes("@") || sql.includes("#");
  }

  /** Takes note of a statement. One that did not bind has no `bound`. */
  record(parsed: Parsed, bound: Bound | undefined): void {
    this.quotedIdentifier = parsed.quotedIdentifier;
    const { tables, views, cursors, pivoted, strings } = this.locals;
    this.bearsOnAll ||=
      views.size + pivoted.size > 0 ||
      ((bound === undefined || !leavesNoScriptState(bound)) && [...tables.keys()].some((key) => !/^[#@]/.test(key)));
    for (const made of [tables, views, cursors, pivoted]) {
      for (const key of made.keys()) {
        if (made.size <= MAX_TABLES) break;
        made.delete(key);
      }
    }
    if (bound === undefined) for (const statement of parsed.statements) strings.forget(statement);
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
