import { firstWhere, type Parsed } from "../grammar/parse.ts";
import * as T from "../grammar/tokens.ts";
import { K, type Token } from "../grammar/tokens.ts";
import { tracedCall } from "./binder/dynamic-sql.ts";
import type { Bound } from "./bound.ts";
import { literalsSpelledAsNames } from "./literals-as-names.ts";

const isConstant = ({ tokenType }: Token): boolean => tokenType === T.NumberLiteral || tokenType === T.StringLiteral;
const isSeparator = ({ tokenType }: Token): boolean =>
  tokenType === T.Semicolon || tokenType === T.Go || tokenType === T.End;

function nameText(name: string): string {
  const key = name.toLowerCase();
  const keyword = T.keywordTypes.get(key);
  const reserved = keyword !== undefined && !keyword.CATEGORIES?.includes(T.Name);
  return /^[\p{L}_#][\p{L}\p{N}_#@$]*$/u.test(key) && !reserved
    ? key
    : `[${key.replace(/[\r\n]+/g, " ").replaceAll("]", "]]")}]`;
}

/** The token after an IN list of nothing but constants and variables, or -1. */
function afterPlainList(tokens: readonly Token[], open: number, values: ReadonlySet<Token>): number {
  const close = (tokens[open] as Token).partner;
  let at = open + 1;
  const isPlain = (token: Token): boolean =>
    T.is(token, T.Literal) ||
    values.has(token) ||
    token.tokenType === T.Variable ||
    token.tokenType === T.Comma ||
    token.tokenType === T.PlusMinus;
  while (at < close && isPlain(tokens[at] as Token)) at++;
  return at === close ? close + 1 : -1;
}

function touches(previous: Token, token: Token): boolean {
  const [before, type] = [previous.tokenType, token.tokenType];
  if (type === T.LParen)
    return T.is(previous, T.Name) || before === T.LParen || before === K.LEFT || before === K.RIGHT;
  return (
    before === T.LParen ||
    before === T.Dot ||
    before === T.DoubleColon ||
    type === T.RParen ||
    type === T.Comma ||
    type === T.Dot ||
    type === T.DoubleColon
  );
}

/** The tokens that binding found to be more than they look. */
interface Special {
  readonly significant: ReadonlySet<Token>;
  readonly bareValues: ReadonlySet<Token>;
  readonly dynamic: ReadonlyMap<Token, Bound["dynamic"][number]>;
}

const tokenAt = ({ tokens }: Parsed, start: number): Token =>
  tokens[firstWhere(tokens, (token) => token.start >= start)] as Token;

function templateOfText(special: Special, parsed: Parsed): string {
  const { tokens } = parsed;
  const { start = 0, end = parsed.sql.length } = tracedCall(parsed.statements) ?? {};
  const statementStarts = new Set(parsed.statements.map(({ start }) => start));
  let template = "";
  let previous: Token | undefined;
  for (let at = 0; at < tokens.length; ) {
    const token = tokens[at++] as Token;
    const signs =
      token.tokenType === T.PlusMinus &&
      tokens[at]?.tokenType === T.NumberLiteral &&
      !(previous !== undefined && T.endsValue(previous));
    if (isSeparator(token) || signs || token.start < start || token.start >= end) continue;
    if (previous !== undefined)
      template += statementStarts.has(token.start) ? "; " : touches(previous, token) ? "" : " ";
    const inner = special.dynamic.get(token);
    const afterList =
      previous?.tokenType === K.IN && token.tokenType === T.LParen
        ? afterPlainList(tokens, at - 1, special.bareValues)
        : -1;
    if (inner !== undefined) {
      template += templateOfText(special, inner.parsed);
      while ((tokens[at] as Token).start < inner.statement.end) at++;
    } else if (afterList >= 0) {
      template += "(?)";
      at = afterList;
    } else if (special.bareValues.has(token)) template += "?";
    else if (!isConstant(token)) template += token.tokenType === T.QuotedName ? nameText(token.key) : token.key;
    else if (!special.significant.has(token)) template += "?";
    else template += token.tokenType === T.StringLiteral ? nameText(token.text) : token.text;
    previous = tokens[at - 1];
  }
  return template;
}

/** The entry with its constants masked. String aliases and ORDER BY positions are names, and stay. */
export function templateOf(bound: Bound): string {
  const significant = new Set(
    bound.significant.flatMap(({ parsed, start, isName }) => (isName ? tokenAt(parsed, start) : [])),
  );
  const dynamic = new Map(bound.dynamic.map((use) => [tokenAt(use.outer, use.statement.start), use]));
  const bareValues = literalsSpelledAsNames(bound);
  return templateOfText({ significant, bareValues, dynamic }, bound.parsed);
}
