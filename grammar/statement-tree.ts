import type { Definition } from "./definition-tree.ts";
import type { ColumnDefinition, Expression, Name, Path, Query, Span, With } from "./tree.ts";
import type { Write } from "./write-tree.ts";

export interface QueryStatement extends Span {
  readonly kind: "query";
  readonly with: With | undefined;
  readonly query: Query;
  /** The aggregates and groups of SQL Server 2000's COMPUTE. */
  readonly compute: readonly Expression[];
  readonly option: Span | undefined;
}

export interface Declaration {
  readonly name: Name;
  readonly type: string | undefined;
  readonly value: Expression | undefined;
  /** Set for an OUTPUT parameter. */
  readonly output?: true;
  /** Present for a table variable. */
  readonly columns: readonly ColumnDefinition[] | undefined;
}

export interface Declare extends Span {
  readonly kind: "declare";
  readonly variables: readonly Declaration[];
}

export interface Cursor extends Span {
  readonly kind: "cursor";
  readonly name: Name;
  readonly query: QueryStatement;
}

export interface Assign extends Span {
  readonly kind: "assign";
  readonly variable: Name;
  /** `=`, `+=` and so on, or `.` for a method that changes the variable. */
  readonly operator: string;
  readonly value: Expression;
}

export interface SetOption extends Span {
  readonly kind: "option";
  /** The words and values after SET. */
  readonly words: readonly Name[];
  /** The table of SET IDENTITY_INSERT. */
  readonly table: Path | undefined;
}

export interface Argument {
  readonly name: Name | undefined;
  readonly value: Expression;
  readonly output: boolean;
}

export interface Execute extends Span {
  readonly kind: "execute";
  /** Absent for `EXEC (text)`, whose text is the one argument. */
  readonly procedure: Path | undefined;
  readonly args: readonly Argument[];
  /** Whether it runs on a linked server: `EXEC (text) AT server`. */
  readonly remote: boolean;
  /** The variable of `EXEC @status = …`. */
  readonly status: Name | undefined;
}

/** BEGIN … END runs its body once. IF, WHILE and CATCH may not; RETURN and PRINT have only a value. */
export interface Control extends Span {
  readonly kind: "block" | "branch" | "return" | "print";
  /** The word that says which it is. An IF's body is its statement, and then its ELSE's. */
  readonly word: "begin" | "try" | "catch" | "if" | "while" | "return" | "print";
  readonly value: Expression | undefined;
  readonly body: readonly Statement[];
}

export interface Truncate extends Span {
  readonly kind: "truncate";
  readonly path: Path;
}

/** `USE Sales`, `GOTO done` and the label `done:`. */
export interface NamingStatement extends Span {
  readonly kind: "use" | "goto" | "label";
  readonly name: Name;
}

export interface TransactionStatement extends Span {
  readonly kind: "transaction";
  readonly verb: "begin" | "commit" | "rollback" | "save";
}

export interface Fetch extends Span {
  readonly kind: "fetch";
  readonly cursor: Name;
  readonly into: readonly Name[];
}

/** A statement that is recognised by its first word and passed over. */
export interface OtherStatement extends Span {
  readonly kind: "other";
  /** Its first word in lower case, or `:` for a command of sqlcmd. */
  readonly verb: string;
  /** The variables that it may set, as RECEIVE does. */
  readonly variables: readonly Name[];
}

export type Statement =
  | QueryStatement
  | Write
  | Truncate
  | Declare
  | Cursor
  | Assign
  | SetOption
  | Execute
  | Control
  | NamingStatement
  | TransactionStatement
  | Fetch
  | Definition
  | OtherStatement;
