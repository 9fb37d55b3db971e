import { tokensOf } from "../../grammar/scanner.ts";
import { Semicolon, StringLiteral, type Token } from "../../grammar/tokens.ts";
import { CatalogObject } from "../../metadata/catalog.ts";
import type { Module } from "../access/module-summary.ts";

/** What shows that the statement before it has ended. */
const NEXT_STATEMENT =
  /(;|end|else|select|insert|update|delete|merge|declare|set|exec|execute|if|while|begin|return|print|create|alter|drop|truncate|open|fetch|close|deallocate|commit|rollback|raiserror|throw|goto|break|continue|waitfor)\0/y;

export const moduleTextOf = (module: Module | undefined): string =>
  (module instanceof CatalogObject ? module.record : module)?.definition?.sql ?? "";

export const stringsAmong = (tokens: readonly Token[]): string[] =>
  tokens.flatMap(({ tokenType, text }) => (tokenType === StringLiteral ? text : []));

const spelled = (tokens: readonly Token[]): string =>
  tokens.map(({ tokenType, key, text }) => `\0${tokenType === StringLiteral ? `'${text}` : key}`).join("");

/** Some modules' texts, in which to look for a statement that a capture shows. */
export class Texts {
  readonly spelling: string;

  constructor(texts: readonly string[]) {
    this.spelling = `${texts.map((text) => `${spelled(tokensOf(text))}\0;`).join("")}\0`;
  }

  /** The start of a longer statement does not count, nor does a comment or a string. */
  holds(statement: string): boolean {
    const { spelling } = this;
    // The server puts the variables that a statement uses in front of it.
    const tokens = tokensOf(statement.replace(/^\(@.*?\)(?=[a-z])/is, ""));
    const sought = `${spelled(tokens.at(-1)?.tokenType === Semicolon ? tokens.slice(0, -1) : tokens)}\0`;
    for (let at = spelling.indexOf(sought); at >= 0; at = spelling.indexOf(sought, at + 1)) {
      NEXT_STATEMENT.lastIndex = at + sought.length;
      if (NEXT_STATEMENT.test(spelling)) return true;
    }
    return false;
  }
}

/** Tells the two kinds of module that a catalog may leave out, of which it has only the text. */
export const definesFunction = (sql: string): boolean =>
  tokensOf(sql).find(({ key }) => key === "function" || key === "view")?.key === "function";
