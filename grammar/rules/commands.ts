// Statements that have few parts of interest among many options. The rules only find where each ends, and its node is
// then made from its tokens.

import type { Alteration, SecurityPolicy } from "../definition-tree.ts";
import { pathAt } from "../scanner.ts";
import type { Statement } from "../statement-tree.ts";
import * as T from "../tokens.ts";
import { K, type Token } from "../tokens.ts";
import { lastOf, type Path, pathText } from "../tree.ts";
import { listedNames, NONE } from "./base.ts";

const indexOf = (tokens: readonly Token[], type: unknown): number =>
  tokens.findIndex(({ tokenType }) => tokenType === type);

const afterOn = (tokens: readonly Token[]): Path => pathAt(tokens, indexOf(tokens, K.ON) + 1);

const variablesIn = (tokens: readonly Token[]): Token[] => tokens.filter(({ tokenType }) => tokenType === T.Variable);

/** `ENABLE TRIGGER a, b` or `DISABLE TRIGGER ALL`, by itself or in an ALTER TABLE. */
export function triggerSwitch([verb, word, ...rest]: readonly Token[]): Alteration | undefined {
  if (!/^(en|dis)able$/.test(verb?.key ?? "") || word?.key !== "trigger") return undefined;
  const on = indexOf(rest, K.ON);
  const names = rest[0]?.tokenType === K.ALL ? undefined : listedNames(on < 0 ? rest : rest.slice(0, on));
  return { kind: "triggers", enabled: verb?.key === "enable", names };
}

/** `ALTER FULLTEXT INDEX ON t ADD (a, b)`. */
function fullTextChange(tokens: readonly Token[]): Alteration | undefined {
  const open = indexOf(tokens, T.LParen);
  const verb = tokens[open - 1]?.key;
  if (tokens[1]?.key !== "fulltext" || (verb !== "add" && verb !== "drop")) return undefined;
  return { kind: "full-text", added: verb === "add", columns: listedNames(tokens.slice(open + 1)) };
}

/** Each predicate of a policy reads `PREDICATE function (arguments) ON table`. */
function predicatesIn(tokens: readonly Token[]): SecurityPolicy["predicates"] {
  return tokens.flatMap(({ key }, at) => {
    if (key !== "predicate" || tokens[at + 1]?.tokenType === K.ON) return [];
    const rest = tokens.slice(at + 1);
    return { table: afterOn(rest), arguments: rest.slice(indexOf(rest, T.LParen), indexOf(rest, K.ON)) };
  });
}

export function commandOf(tokens: readonly Token[]): Statement {
  const [first, second, third] = tokens as readonly [Token, ...Token[]];
  const span = { start: first.start, end: (tokens.at(-1) as Token).end };
  const verb = first.key;
  const head = `${verb} ${second?.key}`;
  if ((verb === "use" || verb === "goto") && second !== undefined) return { kind: verb, ...span, name: second };
  if (verb === "commit" || verb === "rollback" || verb === "save") return { kind: "transaction", ...span, verb };
  if (/^begin (tran|distributed)/.test(head)) return { kind: "transaction", ...span, verb: "begin" };
  if (verb === "fetch") {
    const into = tokens.some(({ tokenType }) => tokenType === K.INTO) ? indexOf(tokens, K.INTO) : tokens.length;
    return { kind: "fetch", ...span, cursor: tokens[into - 1] as Token, into: variablesIn(tokens.slice(into)) };
  }
  if (head === "create database" && third !== undefined) return { kind: "create-database", ...span, name: third };
  if (head === "create sequence") return { kind: "create-sequence", ...span, path: pathAt(tokens, 2) };
  if (second?.key === "security" && third?.key === "policy") {
    const name = lastOf(pathAt(tokens, tokens[3]?.tokenType === K.IF ? 5 : 3));
    return { kind: "security-policy", ...span, drops: verb === "drop", name, predicates: predicatesIn(tokens) };
  }
  const alteration = triggerSwitch(tokens) ?? fullTextChange(tokens);
  const table = alteration && tokens.some(({ tokenType }) => tokenType === K.ON) ? afterOn(tokens) : undefined;
  // A trigger on the database or the server belongs to no table.
  if (table !== undefined && !/^(database|all)$/.test(pathText(table).toLowerCase()))
    return { kind: "alter-table", ...span, path: table, alteration };
  return { kind: "other", ...span, verb, variables: /^(receive|get|waitfor)$/.test(verb) ? variablesIn(tokens) : NONE };
}
