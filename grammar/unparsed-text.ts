// What can be told from the tokens of text that does not parse, or that is not parsed.

import { type Parsed, parse, parses } from "./parse.ts";
import { pathAt, Scanner, tokensOf } from "./scanner.ts";
import type { Statement } from "./statement-tree.ts";
import { shorten } from "./text.ts";
import { End, K, StringLiteral, type Token } from "./tokens.ts";
import type { Path } from "./tree.ts";

/** The least that may follow the name of each kind of module. */
const SHORTEST_BODIES = new Map([
  ["proc", "as return"],
  ["procedure", "as return"],
  ["view", "as select 1 x"],
  ["function", "() returns int as begin return 1 end"],
]);

/** Short definitions with the same head as some text. The first that parses stands in for it. */
function stubsOf(sql: string, tokens: readonly Token[]): string[] {
  const at = tokens[1]?.key === "or" ? 3 : 1;
  const kind = tokens[at]?.key ?? "";
  const upTo = (token: Token | undefined): string => sql.slice(0, token?.end ?? 0);
  const body = SHORTEST_BODIES.get(kind);
  if (tokens[0]?.tokenType !== K.CREATE && tokens[0]?.tokenType !== K.ALTER) return [];
  if (body !== undefined) {
    const name = pathAt(tokens, at + 1).at(-1) as Token;
    const [semicolon, number] = tokens.slice(tokens.indexOf(name) + 1);
    return [semicolon?.text === ";" ? number : name, name].map((last) => `${upTo(last)} ${body}`);
  }
  if (kind !== "trigger") return [];
  const table = pathAt(tokens, tokens.findIndex(({ tokenType }) => tokenType === K.ON) + 1).at(-1);
  const as = tokens.find(({ tokenType }, index) => tokenType === K.AS && tokens[index - 1]?.tokenType !== K.EXEC);
  // A trigger whose events cannot be read may fire on any write.
  return [`${upTo(as)} return`, `${upTo(table)} for insert, update, delete as return`];
}

/**
 * The modules that a text which does not parse defines, itself or in its strings. Each is a statement that has the
 * module's name and kind and spans its whole text, but has no body.
 */
export function moduleHeadsIn(sql: string, quotedIdentifier: boolean): Parsed[] {
  const tokens = tokensOf(sql);
  const stub = stubsOf(sql, tokens).find(parses);
  if (stub === undefined)
    return tokens.flatMap(({ tokenType, text }) =>
      tokenType === StringLiteral ? moduleHeadsIn(text, quotedIdentifier) : [],
    );
  const parsed = parse(stub, true);
  const head = { ...(parsed.statements[0] as Statement), end: sql.length, bodyStart: undefined };
  return [{ ...parsed, sql, quotedIdentifier, statements: [head] }];
}

const DEFINED = /^(table|view|function|proc|procedure|trigger|synonym|type|aggregate|index|schema)$/;
const QUALIFIER = /^(or|alter|replace|external|unique|clustered|nonclustered|columnstore)$/;

/** The heads, such as `CREATE VIEW v`, of the definitions in some text and in its strings. */
export function headsIn(sql: string): string[] {
  const scanner = new Scanner(sql, true);
  const heads: string[] = [];
  let verb: Token | undefined;
  for (let token = scanner.next(); token.tokenType !== End; token = scanner.next()) {
    const { tokenType, key, text } = token;
    if (verb !== undefined && QUALIFIER.test(key)) continue;
    if (verb !== undefined && DEFINED.test(key)) {
      const name =
        /^\s*(?:if\s+exists\s+)?((?:\[[^\]]*\]|"[^"]*"|[^\s(;])*)/i.exec(sql.slice(token.end, token.end + 400))?.[1] ??
        "";
      if (!/^\[?#/.test(name))
        heads.push(`${verb.key.toUpperCase()} ${key.toUpperCase()} ${shorten(name, 100)}`.trim());
    } else if (key === "sp_rename") heads.push(key);
    else if (tokenType === StringLiteral && /\b(create|alter|drop)\s/i.test(text)) heads.push(...headsIn(text));
    verb = tokenType === K.CREATE || tokenType === K.ALTER || tokenType === K.DROP ? token : undefined;
  }
  return heads;
}

/** The name after each NEXT VALUE FOR. */
export function sequencesIn(text: string): Path[] {
  const tokens = /\bnext\s+value\b/i.test(text) ? tokensOf(text) : [];
  return tokens.flatMap(({ key }, at) =>
    key === "for" && tokens[at - 1]?.key === "value" ? [pathAt(tokens, at + 1)] : [],
  );
}
