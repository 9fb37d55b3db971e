import { beginsStatement, endsBlock } from "../statement-starts.ts";
import type { Statement } from "../statement-tree.ts";
import * as T from "../tokens.ts";
import { K, type Token } from "../tokens.ts";
import type { Rule } from "./base.ts";
import { commandOf } from "./commands.ts";
import { QueryRules } from "./queries.ts";

/** How the parts of a statement that name no column are passed over: only their end has to be found. */
export abstract class RemainderRules extends QueryRules {
  protected readonly peeker = (distance: number): Token => this.peek(distance);

  protected atStatement(): boolean {
    return beginsStatement(this.peeker);
  }

  /** Whether the token at a distance is one of some words, and not a name in brackets. */
  protected atWord(words: RegExp, distance = 1): boolean {
    return words.test(this.peek(distance).key) && !this.at(T.QuotedName, distance);
  }

  /** Passes over tokens, and whole parentheses, for as long as `more` holds. Gives those outside parentheses. */
  protected passOver(more: () => boolean, index = 9): Token[] {
    const passed: Token[] = [];
    let cases = 0;
    this.many(index, {
      GATE: () => {
        if (cases > 0 && this.at(K.END, 0)) cases--;
        if (this.at(K.CASE, 0) && passed.length > 0) cases++;
        return !this.at(T.RParen) && (more() || (cases > 0 && (this.at(K.ELSE) || this.at(K.END))));
      },
      DEF: () =>
        this.choose<unknown>(index, [
          { GATE: () => this.at(T.LParen), ALT: () => this.subrule(index, this.anyParentheses) },
          { ALT: () => passed.push(this.take(T.Anything, index)) },
        ]),
    });
    return passed;
  }

  protected withinStatement(): boolean {
    const atLabel = this.at(T.Colon, 2) && this.at(T.Name);
    const atQuery = this.opensQuery() && T.endsValue(this.peek(0)) && !this.atWord(/^(waitfor|as)$/, 0);
    return !this.atStatement() && !endsBlock(this.peeker) && !this.at(K.ELSE) && !atLabel && !atQuery;
  }

  /** The rest of a statement that is not analysed. */
  protected readonly remainder: Rule<Token[]> = this.rule("remainder", () =>
    this.passOver(() => this.withinStatement()),
  );

  protected readonly ifExists: Rule<boolean> = this.rule("ifExists", () => {
    const words = this.OPTION(() => [this.take(K.IF), this.take(K.EXISTS)]);
    return words !== undefined;
  });

  /** The statement that has been passed over since a token. */
  protected other(first: Token): Statement {
    return this.ACTION(() => commandOf(this.takenSince(first)));
  }
}
