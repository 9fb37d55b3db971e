import type { Statement } from "../../grammar/statement-tree.ts";
import { headsIn } from "../../grammar/unparsed-text.ts";
import { type Context, textOf } from "./context.ts";
import { Transaction } from "./transaction.ts";

// RETURN, GOTO and SET NOEXEC ON put what follows them under the opposite of their own condition.

interface Detour {
  /** Where it was taken. */
  readonly from: Context;
  readonly start: number;
  /** What ends it: a label, or NOEXEC OFF. A RETURN lasts for its batch. */
  readonly until: string | undefined;
  warned: boolean;
}

const NOEXEC_OFF = "noexec off";

/** What the statements of a file so far mean for those that follow. */
export class Flow {
  /** That of the last USE. */
  database: string | undefined;
  private readonly transaction = new Transaction();
  private detours: Detour[] = [];
  private readonly labels = new Set<string>();

  /** For the SQL in a string, whose settings and jumps end with it. */
  inner(): Flow {
    const flow = new Flow();
    flow.database = this.database;
    return flow;
  }

  startBatch(): void {
    this.detours = this.detours.filter(({ until }) => until === NOEXEC_OFF);
    this.labels.clear();
  }

  /** The context that a statement with none inside it runs in, or undefined if it does not run. */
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
    // One that may be taken says all there is to say about another such.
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

/** A detour under no condition may be a safety catch, which people take out before they run the script. */
function warnOfSkip(detour: Detour, statement: Statement, context: Context): void {
  const [head] = detour.warned || detour.from.guard !== "none" ? [] : headsIn(textOf(context, statement));
  if (head === undefined) return;
  detour.warned = true;
  context.warn(
    `${detour.from.placeOf(detour.start)}: what this passes over never runs, and is left out, from ${head} on.`,
  );
}
