import type { Statement } from "../../grammar/statement-tree.ts";
import { headsIn } from "../../grammar/unparsed-text.ts";
import { type Context, textOf } from "./context.ts";
import { Transaction } from "./transaction.ts";

// RETURN, GOTO and SET NOEXEC ON skip statements: what follows `IF c RETURN` runs as if it stood under `IF NOT c`.

interface Detour {
  /** The context of the RETURN, GOTO or SET NOEXEC ON. */
  readonly from: Context;
  readonly start: number;
  /** What ends it: a label, or NOEXEC OFF. A RETURN lasts for its batch. */
  readonly until: string | undefined;
  warned: boolean;
}

const NOEXEC_OFF = "noexec off";

/** What the statements of a file so far mean for those that follow. */
export class Flow {
  /** The database that the last USE named. */
  database: string | undefined;
  private readonly transaction = new Transaction();
  private detours: Detour[] = [];
  private readonly labels = new Set<string>();

  /** A flow for the SQL of `EXEC ('…')`, whose settings and jumps end with the string. */
  inner(): Flow {
    const flow = new Flow();
    flow.database = this.database;
    return flow;
  }

  startBatch(): void {
    this.detours = this.detours.filter(({ until }) => until === NOEXEC_OFF);
    this.labels.clear();
  }

  /** The context that a simple statement runs in, or undefined if an earlier jump skips it. */
  admit(statement: Statement, context: Context): Context | undefined {
    const mark = markOf(statement);
    if (mark !== undefined) {
      this.labels.add(mark);
      this.detours = this.detours.filter(({ until }) => until !== mark);
    }
    let within = context;
    for (const detour of this.detours) {
      const { assumption, provisional } = detour.from;
      if (assumption !== undefined) within = { ...within, assumption: within.assumption ?? assumption };
      else if (provisional) within = { ...within, guard: "unlikely" };
      else {
        warnOfSkip(detour, statement, context);
        return undefined;
      }
    }
    this.follow(statement, within);
    this.transaction.follow(statement, within);
    return within;
  }

  private follow(statement: Statement, context: Context): void {
    const label = statement.kind === "goto" ? statement.name.key : undefined;
    const until = setsNoexec(statement, "on") ? NOEXEC_OFF : label;
    // A jump back only repeats what has been applied.
    const leaves =
      statement.kind === "return" || until === NOEXEC_OFF || (label !== undefined && !this.labels.has(label));
    if (!leaves || context.guard === "unlikely") return;
    // After one `IF <unknown> RETURN`, what follows is conditional already, so a second such jump adds nothing.
    const repeats = this.detours.some((own) => own.until === until && own.from.assumption && context.guard !== "none");
    if (!repeats) this.detours.push({ from: context, start: statement.start, until, warned: false });
  }
}

const setsNoexec = (statement: Statement, value: string): boolean =>
  statement.kind === "option" &&
  statement.words.some(({ key }) => key === "noexec") &&
  statement.words.at(-1)?.key === value;

function markOf(statement: Statement): string | undefined {
  if (statement.kind === "label") return statement.name.key;
  return setsNoexec(statement, "off") ? NOEXEC_OFF : undefined;
}

/** A RETURN under no condition may be a safety catch, which people take out before they run the script. */
function warnOfSkip(detour: Detour, statement: Statement, context: Context): void {
  const [head] = detour.warned || detour.from.guard !== "none" ? [] : headsIn(textOf(context, statement));
  if (head === undefined) return;
  detour.warned = true;
  context.warn(
    `${detour.from.placeOf(detour.start)}: what this passes over never runs, and is left out, from ${head} on.`,
  );
}
