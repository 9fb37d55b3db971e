/** Why an entry was skipped. */
export type SkipCode =
  | "syntax"
  | "not-a-query"
  | "remote-table"
  | "system-object"
  | "no-from"
  | "temp-table"
  | "unknown-table"
  | "unknown-function"
  | "unknown-column"
  | "ambiguous-column"
  | "unknown-procedure"
  | "no-text"
  | "invalid-query"
  | "limit"
  | "no-count";

export const SKIP_CAUSES: Readonly<Record<SkipCode, string>> = {
  syntax: "The entry is not T-SQL, or its row of the log is broken.",
  "not-a-query": "The entry is valid but holds no query: DROP, EXEC, SET and the like.",
  "remote-table": "The entry reaches a linked server or other outside data, or a database that --database leaves out.",
  "system-object": "The query reads a system table or function, or asks only about the server.",
  "no-from": "The query reads no table.",
  "temp-table": "The query reads #x, @t or MyDB.x, which the entry did not create.",
  "unknown-table": "The catalog has no such table or view.",
  "unknown-function": "The function is neither built in nor in the catalog.",
  "unknown-column": "No table in scope has the column.",
  "ambiguous-column": "More than one table in scope has the column.",
  "unknown-procedure":
    "The entry only calls a procedure that the catalog lacks. Only the modes that follow calls give it.",
  "no-text":
    "The log names a statement but lacks its text, as with a handle that was prepared before the capture began.",
  "invalid-query": "SQL Server rejects the query for another reason that bears on names.",
  limit: "The entry is too long, too wide or nested too deeply, or it expands to too many columns or too much SQL.",
  "no-count": "No count query exists for the entry. Only the modes that write count queries skip it.",
};

/** Thrown to give up on an entry. Not an Error: dirty logs throw millions, and stack traces are slow. */
export class Fault {
  readonly code: SkipCode;
  private readonly givenMessage: string;
  private readonly givenHint: string | undefined;
  /** Where in the entry the fault is. */
  offset: number;
  /** Set for an entry that touches nothing by its nature, such as `SELECT 1`, so that skipping it hides nothing. */
  isHarmless = false;

  constructor(code: SkipCode, message: string, offset: number, hint?: string) {
    this.code = code;
    this.givenMessage = message;
    this.offset = offset;
    this.givenHint = hint;
  }

  get message(): string {
    return this.givenMessage;
  }

  get hint(): string | undefined {
    return this.givenHint;
  }
}

/** Turns what parsing or binding threw into a fault, and rethrows anything that is a bug. */
export function toFault(thrown: unknown): Fault {
  if (thrown instanceof Fault) return thrown;
  // Hosts differ in stack size, so mixed kinds of nesting can exhaust it below MAX_DEPTH.
  if (thrown instanceof Error && /call stack|too much recursion/i.test(thrown.message)) {
    return new Fault("limit", "The entry is nested too deeply.", 0);
  }
  throw thrown;
}

/** The line and column, both from 1, of an offset. */
export function locate(text: string, offset: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  for (let at = 0; at < offset; at++) {
    const char = text[at];
    if (char === "\n" || (char === "\r" && text[at + 1] !== "\n")) {
      line++;
      lineStart = at + 1;
    }
  }
  return { line, column: offset - lineStart + 1 };
}
