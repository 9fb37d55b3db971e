import { type Parsed, tokensIn } from "../grammar/parse.ts";
import type { Statement } from "../grammar/statement-tree.ts";
import * as T from "../grammar/tokens.ts";
import { K, type Token } from "../grammar/tokens.ts";
import type { Span } from "../grammar/tree.ts";
import type { Bound } from "./bound.ts";

// Values that are written like names. A template is shared, so it must not show them either.

/** The names in PIVOT's IN lists, which are values of its column. */
function pivotValues({ tokens }: Parsed): Token[] {
  return tokens.flatMap((token, at) => {
    const open = token.key === "pivot" ? tokens[at + 1] : undefined;
    if (open?.tokenType !== T.LParen) return [];
    const inner = tokens.slice(at + 2, open.partner - 1);
    return inner
      .slice(inner.findLastIndex(({ tokenType }) => tokenType === K.IN) + 2)
      .filter(({ tokenType }) => tokenType !== T.Comma);
  });
}

/** The statements whose insides are passed over, so that nothing says which of their words are names. */
function unread(statements: readonly Statement[]): Span[] {
  return statements.flatMap((statement) => {
    if ("word" in statement) return unread(statement.body);
    return /^(other|option|create-|alter-)/.test(statement.kind) ? statement : [];
  });
}

/** The arguments of calls in text that was not bound: what follows EXEC and a name, up to the statement's end. */
function bareArguments(tokens: readonly Token[]): Token[] {
  let inCall = false;
  return tokens.filter((token, at) => {
    const before = tokens[at - 1];
    const isName = T.is(token, T.Name);
    if (token.tokenType === K.EXEC) inCall = true;
    else if (
      token.tokenType === T.Semicolon ||
      (!isName && T.keywordTypes.has(token.key) && !/^(null|default)$/.test(token.key))
    )
      inCall = false;
    const namesProcedure =
      before?.tokenType === K.EXEC ||
      before?.tokenType === T.Dot ||
      token.tokenType === T.Dot ||
      (tokens[at - 3]?.tokenType === K.EXEC && before?.tokenType === T.Equals);
    return inCall && isName && !namesProcedure;
  });
}

function placesOf(text: string, sql: string): Span[] {
  const spans: Span[] = [];
  for (let start = text === "" ? -1 : sql.indexOf(text); start >= 0; start = sql.indexOf(text, start + text.length))
    spans.push({ start, end: start + text.length });
  return spans;
}

export function dressedValues({ parsed: entry, dynamic, bareValues, unseen, pivoted: earlier }: Bound): Set<Token> {
  const texts = [entry, ...dynamic.map(({ parsed }) => parsed)];
  const pivoted = new Set(
    texts.flatMap((parsed) => (/pivot/i.test(parsed.sql) ? pivotValues(parsed) : [])).map(({ key }) => key),
  );
  const values = new Set(bareValues.flatMap(({ parsed, ...span }) => tokensIn(parsed, span)));
  for (const parsed of texts) {
    for (const token of pivoted.size + earlier.size === 0 ? [] : parsed.tokens)
      if (T.is(token, T.Name) && (pivoted.has(token.key) || earlier.has(token.key))) values.add(token);
    const unbound = [...new Set(unseen.map(({ text }) => text))].flatMap((text) => placesOf(text, parsed.sql));
    for (const span of [...unread(parsed.statements), ...unbound]) {
      const tokens = tokensIn(parsed, span);
      // With QUOTED_IDENTIFIER OFF, as the client may have had it, these are strings.
      for (const token of tokens) if (parsed.sql[token.start] === '"') values.add(token);
      for (const token of bareArguments(tokens)) values.add(token);
    }
  }
  return values;
}
