import { words } from "./text.ts";
import * as T from "./tokens.ts";
import { K, type Token } from "./tokens.ts";

// biome-ignore format: word lists read best packed
const STARTERS = new Set([
  K.SELECT, K.INSERT, K.UPDATE, K.DELETE, K.MERGE, K.DECLARE, K.SET, K.EXEC, K.IF, K.WHILE, K.BEGIN, K.RETURN,
  K.PRINT, K.CREATE, K.ALTER, K.DROP, K.TRUNCATE, K.FETCH, T.Command, T.Directive,
]);

/** Words after which a statement's keyword is part of a clause: `ON DELETE`, `GRANT SELECT, INSERT`, `CREATE OR ALTER`. */
const LEAD_INS = words("grant deny revoke , for or bulk of after before with offsets");
const TRANSACTION_WORDS = new Set(["tran", "transaction", "distributed", "dialog", "conversation"]);
const ALTERED_PARTS = words(`column constraint member period filter block event target file hidden sparse persisted
  masked rowguidcol not`);
/** Words that follow SET only within an ALTER: `ALTER FULLTEXT INDEX ON t SET STOPLIST …`. */
const ALTERED_SETTINGS = new Set(["change_tracking", "stoplist", "search"]);

/** What WITH may introduce besides common table expressions. */
export const PREFACES = new Set(["xmlnamespaces", "change_tracking_context"]);

/** Looks around the current position: 1 is the next token, 0 the last one taken, and -1 the one before that. */
export type Peek = (distance: number) => Token;

export function beginsTransaction(peek: Peek): boolean {
  return peek(1).tokenType === K.BEGIN && TRANSACTION_WORDS.has(peek(2).key);
}

export function endsConversation(peek: Peek): boolean {
  return peek(1).tokenType === K.END && peek(2).key === "conversation" && !/^(,|from|:)$/.test(peek(3).key);
}

const mergesPartitions = (peek: Peek): boolean => peek(2).tokenType === K.RANGE && peek(3).tokenType === T.LParen;

/** Whether a SET belongs to the ALTER in front of it. */
function setsAlteredOption(peek: Peek): boolean {
  return (
    (peek(-1).key === "database" && peek(-2).tokenType === K.ALTER) ||
    /^(configuration|secondary)$/.test(peek(0).key) ||
    ALTERED_SETTINGS.has(peek(2).key)
  );
}

/** END closes a block or a CASE, except in a temporal table's `GENERATED ALWAYS AS ROW END`. */
export function endsBlock(peek: Peek): boolean {
  return (
    peek(1).tokenType === K.END &&
    !endsConversation(peek) &&
    !/^(row|transaction_id|sequence_number|suser_sid|suser_sname)$/.test(peek(0).key)
  );
}

function beginsCommonTable(peek: Peek): boolean {
  if (peek(1).tokenType !== K.WITH || !T.is(peek(2), T.Name)) return false;
  const third = peek(3).tokenType;
  if (third !== T.LParen) return third === K.AS && peek(4).tokenType === T.LParen;
  // Options look like a column list, until its end: `WITH ACTIVATION (STATUS = ON)`.
  let at = 4;
  while (T.is(peek(at), T.Name) || T.is(peek(at), T.Literal) || /^(,|as|@.*)$/.test(peek(at).key)) at++;
  if (peek(at).tokenType !== T.RParen) return false;
  const after = peek(at + 1).tokenType;
  return PREFACES.has(peek(2).key) ? after !== K.FOR : after === K.AS;
}

/** Whether the next token starts a statement. The DELETE of `ON DELETE CASCADE`, for one, does not. */
export function beginsStatement(peek: Peek): boolean {
  const type = peek(1).tokenType;
  if (type === K.WITH) return beginsCommonTable(peek);
  if (!STARTERS.has(type)) return endsConversation(peek);
  const before = peek(0);
  const after = peek(2);
  if (type === K.SELECT)
    return before.tokenType === T.Comma
      ? after.tokenType !== K.ON && after.tokenType !== T.Comma
      : !LEAD_INS.has(before.key) || before.tokenType === K.OR;
  if (LEAD_INS.has(before.key)) return false;
  if (type === K.IF) return after.tokenType !== K.EXISTS || peek(3).tokenType === T.LParen;
  if (type === K.DROP || type === K.ALTER)
    return (
      (after.tokenType !== T.LParen && !ALTERED_PARTS.has(after.key)) || /^(session|notification)$/.test(peek(3).key)
    );
  if (type === K.MERGE)
    return (
      after.tokenType !== K.JOIN &&
      after.tokenType !== K.UNION &&
      before.tokenType !== T.Equals &&
      !mergesPartitions(peek)
    );
  if (type === K.SET) return !T.is(after, T.Literal) && after.tokenType !== T.LParen && !setsAlteredOption(peek);
  // A trigger tests UPDATE(column), and a full-text index has START UPDATE POPULATION.
  if (type === K.UPDATE && (after.tokenType === T.LParen || (before.key === "start" && after.key === "population")))
    return false;
  if (type === K.DELETE || type === K.UPDATE) {
    return before.tokenType !== K.ON || (after.tokenType !== K.SET && after.key !== "cascade" && after.key !== "no");
  }
  return true;
}

/** Whether the next token starts an element of CREATE SCHEMA: a table, a view or a permission. */
export function beginsSchemaElement(peek: Peek): boolean {
  return peek(1).tokenType === K.CREATE
    ? /^(table|view)$/.test(peek(2).key)
    : /^(grant|deny|revoke)$/.test(peek(1).key);
}
