import { Scanner } from "./scanner.ts";
import * as T from "./tokens.ts";
import { K, type Token } from "./tokens.ts";
import { XQUERY_METHODS } from "./words.ts";

const LINE_BREAK = /[\r\n]/;

export const quoteString = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** T-SQL has no escape for a line break in a string, so this writes `('a' + char(10) + 'b')`. */
function spellBreaks(text: string, prefix: string): string {
  const pieces = text.split(/([\r\n])/).filter(Boolean);
  return `(${pieces.map((piece) => (LINE_BREAK.test(piece) ? `${prefix === "" ? "" : "n"}char(${piece.charCodeAt(0)})` : prefix + quoteString(piece))).join(" + ")})`;
}

/** Within the parentheses after these words, a string must be a literal. */
const TAKES_LITERALS =
  /^(contains(table)?|freetext(table)?|open(query|rowset|datasource)|raiserror|xmlnamespaces|with|path|raw|root|option)$/;

/** In XQuery a line break is white space, except within quotes, where a character reference stands for it. */
const foldXQuery = (text: string): string =>
  text.replace(/"[^"]*"|''.*?''/gs, (quoted) => quoted.replace(/\r\n?|\n/g, "&#10;"));

/** Puts text on one line with its meaning kept. Text that is on one line already is returned as it is. */
export function fold(sql: string, quotedIdentifier: boolean): string {
  if (!LINE_BREAK.test(sql)) return sql;
  const scanner = new Scanner(sql, quotedIdentifier);
  let folded = "";
  let previous: Token | undefined;
  /** Set within an EXEC, whose arguments cannot be expressions. It is "sql" if the strings are run as SQL. */
  let executing: "sql" | "procedure" | undefined;
  /** For each open parenthesis, the word in front of it. */
  const openers: string[] = [];
  for (let token = scanner.next(); token.tokenType !== T.End; previous = token, token = scanner.next()) {
    const type = token.tokenType;
    if (type === T.LParen) openers.push(previous?.key ?? "");
    if (type === T.RParen) openers.pop();
    if (type === K.EXEC) executing = "procedure";
    else if (
      /^sp_?(executesql|prepexec|cursoropen|cursorprepexec)$/.test(token.key) ||
      (type === T.LParen && previous?.tokenType === K.EXEC)
    )
      executing = "sql";
    else if (type === K.SELECT || type === K.SET || type === K.DECLARE || type === T.Semicolon) executing = undefined;

    const gap = previous === undefined ? "" : sql.slice(previous.end, token.start);
    let text = type === T.Go ? ";" : sql.slice(token.start, token.end);
    if (type === T.StringLiteral && LINE_BREAK.test(text)) {
      const prefix = /^n/i.test(text) ? "N" : "";
      const isAlias = previous !== undefined && (previous.tokenType === K.AS || T.endsValue(previous));
      if (executing === "sql")
        text = `${prefix}${quoteString(/^\s/.test(token.text) ? ` ${fold(token.text, quotedIdentifier)} ` : `${fold(token.text, quotedIdentifier)} `)}`;
      else if (XQUERY_METHODS.has(openers.at(-1) ?? "")) text = foldXQuery(text);
      else if (executing === undefined && !isAlias && !TAKES_LITERALS.test(openers.at(-1) ?? ""))
        text = spellBreaks(token.text, prefix);
    }
    // A gap with a line break may hold a `--` comment, which would swallow the rest of the line.
    folded += (LINE_BREAK.test(gap) ? " " : gap) + text.replace(/\r\n?|\n/g, " ");
  }
  return folded;
}
