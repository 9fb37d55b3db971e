import { type Parsed, tokensIn } from "../grammar/parse.ts";
import type { Statement } from "../grammar/statement-tree.ts";
import * as T from "../grammar/tokens.ts";
import { K, type Token } from "../grammar/tokens.ts";
import { lastOf, type Name, type Span } from "../grammar/tree.ts";
import { findAll, simpleStatementsIn } from "../grammar/walk.ts";
import { bareKey } from "../metadata/names.ts";
import { UNKNOWN } from "./binder/relations.ts";
import type { Bound } from "./bound.ts";

// Values that are written like names. A template is shared, so it must not show them either.

/** The names in PIVOT's IN lists, which are values of its column. */
const pivotValues = ({ statements }: Parsed): Name[] =>
  findAll(statements, "joined").flatMap(({ steps }) =>
    steps.flatMap((step) => (step.kind === "pivot" ? step.values : [])),
  );

/** The statements whose insides are passed over, so that nothing says which of their words are names. */
const unread = (statements: readonly Statement[]): Span[] =>
  simpleStatementsIn(statements).filter(({ kind }) => /^(other|option|create-|alter-)/.test(kind));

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

/** The names that an entry is seen to use as names, in lower case. */
function knownNames({ reads, sources, calls, procedures, steps, quotedAliases, catalog }: Bound): Set<string> {
  const changed = steps.flatMap(({ changesReal }) => changesReal.flatMap((key) => catalog.find(key) ?? []));
  const known = new Set([
    ...reads.flatMap(({ node }) => (node === undefined ? [] : lastOf(node.path).key)),
    ...[...sources, ...calls].map(({ node }) => lastOf(node.path).key),
    ...[...procedures, ...changed].map(({ name }) => bareKey(name)),
    ...[...new Set(changed)].flatMap(({ columns }) => columns.map(({ key }) => key)),
    ...quotedAliases,
  ]);
  // Beside a table of unknown columns any word binds, and an outer query may then select that word again.
  for (const { node, field } of reads)
    if (field === UNKNOWN && node?.path.length === 1) known.delete(lastOf(node.path).key);
  return known;
}

/** The double-quoted words that may be strings, as they are to a client that has QUOTED_IDENTIFIER OFF. */
function quotedValues({ sql, tokens }: Parsed, known: ReadonlySet<string>): Token[] {
  const isInPath = (at: number): boolean => tokens[at - 1]?.tokenType === T.Dot || tokens[at + 1]?.tokenType === T.Dot;
  return tokens.filter(
    ({ tokenType, start, key }, at) =>
      tokenType === T.QuotedName && sql[start] === '"' && !known.has(key) && !isInPath(at),
  );
}

export function literalsSpelledAsNames(bound: Bound): Set<Token> {
  const { parsed: entry, dynamic, bareValues, unseen, pivoted: earlier } = bound;
  const texts = [entry, ...dynamic.map(({ parsed }) => parsed)];
  const pivoted = new Set(
    texts.flatMap((parsed) => (/pivot/i.test(parsed.sql) ? pivotValues(parsed) : [])).map(({ key }) => key),
  );
  const values = new Set(bareValues.flatMap(({ parsed, ...span }) => tokensIn(parsed, span)));
  const known = texts.some(({ sql }) => sql.includes('"')) ? knownNames(bound) : undefined;
  for (const parsed of texts) {
    for (const token of pivoted.size + earlier.size === 0 ? [] : parsed.tokens)
      if (T.is(token, T.Name) && (pivoted.has(token.key) || earlier.has(token.key))) values.add(token);
    for (const token of known === undefined ? [] : quotedValues(parsed, known)) values.add(token);
  }
  const unbound = [
    ...texts.flatMap((parsed) => unread(parsed.statements).map((span) => ({ parsed, span }))),
    ...unseen.flatMap(({ place }) => place ?? []),
  ];
  for (const { parsed, span } of unbound) for (const token of bareArguments(tokensIn(parsed, span))) values.add(token);
  return values;
}
