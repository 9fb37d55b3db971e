import type { Statement } from "../../grammar/statement-tree.ts";
import { headsIn } from "../../grammar/unparsed-text.ts";
import { type Context, textOf } from "./context.ts";

/** A schema is changed in place and cannot go back, so a ROLLBACK of any change gets a warning. */
export class Transaction {
  private depth = 0;
  private firstChange: string | undefined;

  follow(statement: Statement, context: Context): void {
    if (context.guard === "unlikely") return;
    const verb = statement.kind === "transaction" ? statement.verb : "";
    if (verb === "begin") this.depth++;
    else if (verb === "rollback") this.rollBack(statement, context);
    else if (verb === "commit") this.depth = Math.max(0, this.depth - 1);
    else if (this.depth > 0) this.firstChange ??= headsIn(textOf(context, statement))[0];
    if (this.depth === 0) this.firstChange = undefined;
  }

  private rollBack({ start }: Statement, { assumption, placeOf, warn }: Context): void {
    // A ROLLBACK under any unknown condition but `@@TRANCOUNT > 0` is error handling, and is taken not to run.
    if (assumption !== undefined && !/^@@trancount\s*(>|<>|!=)\s*0$/i.test(assumption.condition)) return;
    if (this.firstChange !== undefined)
      warn(`${placeOf(start)}: ROLLBACK is left out, so the changes from ${this.firstChange} on stay applied.`);
    this.depth = 0;
  }
}
