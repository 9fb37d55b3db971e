import type { Alteration, DroppedPart } from "../../grammar/definition-tree.ts";
import type { Statement } from "../../grammar/statement-tree.ts";
import type { Context } from "../../schema/ddl/context.ts";
import type { ObjectState, Schema, TableState } from "../../schema/ddl/schema.ts";
import { type Blocker, type BlockingDependents, describeBlocker } from "../blocking-dependents.ts";

/** A statement of a change, with the schema as it stands before that runs. */
export interface ChangeStep {
  readonly statement: Statement;
  /** Its `guard` says whether an IF stands around the statement. */
  readonly context: Context;
  readonly schema: Schema;
  readonly blockers: BlockingDependents;
  /** The object that the statement's path names, and the same again if that is a table. */
  readonly object: ObjectState | undefined;
  readonly table: TableState | undefined;
  /** What an ALTER TABLE does. */
  readonly alteration: Alteration | undefined;
}

/** What a rule has found in a statement. */
export interface Objection {
  /** What the statement may not do as it would like, such as `Orders.total`. */
  readonly subject: string;
  /** The constraints, computed columns and modules that are in the way, where dropping those would do. */
  readonly blockers?: readonly Pick<Blocker, "constraint">[];
  /** The table that holds the blockers. An earlier statement may have dropped one by the name that the server gave it. */
  readonly table?: TableState | undefined;
}

/** One reason for which SQL Server would not run a statement of a change. */
export interface RefusalRule<Found extends Objection = Objection> {
  readonly id: string;
  find(step: ChangeStep): Found[];
  describe(found: Found): string;
}

export interface Blocked extends Objection {
  readonly blockers: readonly Blocker[];
}

export const blocked = (subject: string, blockers: readonly Blocker[], table?: TableState): Blocked[] =>
  blockers.length === 0 ? [] : [{ subject, blockers, table }];

/** A rule that refuses what something else depends on. `fate` is the verb for its sentence, as in "cannot be dropped". */
export const inUseRule = (id: string, fate: string, find: (step: ChangeStep) => Blocked[]): RefusalRule<Blocked> => ({
  id,
  find,
  describe({ subject, blockers }) {
    const phrases = [...new Set(blockers.map(describeBlocker))];
    return `${subject} cannot be ${fate} while ${phrases.join(" and ")} ${phrases.length > 1 ? "need" : "needs"} it.`;
  },
});

/** What `ALTER TABLE … DROP` names, in its order. */
export const droppedParts = ({ alteration }: Pick<ChangeStep, "alteration">): readonly DroppedPart[] =>
  alteration?.kind === "drop" ? alteration.parts : [];

export const addsOrDropsColumns = (alteration: Alteration | undefined): boolean =>
  alteration?.kind === "add"
    ? alteration.columns.length > 0
    : droppedParts({ alteration }).some(({ what }) => what === "column");
