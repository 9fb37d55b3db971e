import type { BoundStatement } from "../../analysis/bound.ts";
import type { Statement } from "../../grammar/statement-tree.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { RoutineRecord } from "../../metadata/document.ts";

/** What a check knows beside its statement. Checks record in it what a statement sets up for later ones. */
export interface CheckContext {
  readonly catalog: Catalog;
  /** The numbers of columns in the results that a procedure returns. */
  resultWidths(procedure: RoutineRecord): readonly number[];
  /** How many columns each cursor has, where that is known. */
  readonly cursors: Map<string, number | undefined>;
  /** Whether the last SET IDENTITY_INSERT, for whichever table, said ON. */
  isIdentityInsertOn: boolean;
}

/** What a check has found. `subject` is the same under two catalogs for as long as the fault is the same. */
export interface Found {
  readonly subject: string;
}

/** One reason for which SQL Server rejects a statement of a log or a module, though every name in it binds. */
export interface Check<Own extends Found = Found> {
  readonly id: string;
  /** Set for a check of something that a catalog may lack, such as an index. It counts only in a statement that passed it before. */
  readonly onlyIfRanBefore?: true;
  /** Whether it is of use in a statement that has a binding error too. */
  readonly survivesErrors?: true;
  find(statement: BoundStatement, context: CheckContext): Own[];
  describe(found: Own): string;
}

/** The statement's node, unless it is only a part of one, such as an IF's condition. */
export const nodeOf = ({ node }: BoundStatement): Statement | undefined => ("kind" in node ? node : undefined);

/**
 * The nodes in which to look for indexes, sequences and the like. A catalog without procedures knows none of those, and
 * the names in a body are looked up when it runs, not when it is created.
 */
export const schemaCheckedNodes = (statement: BoundStatement, catalog: Catalog): object[] =>
  catalog.knowsRoutines && nodeOf(statement)?.kind !== "create-routine" ? [statement.node] : [];
