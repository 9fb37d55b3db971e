import { nameKey } from "../analysis/access/dependencies.ts";
import { reachedFrom } from "../analysis/access/effects.ts";
import { type Module, moduleSummaryOf, parametersOf } from "../analysis/access/module-summary.ts";
import type { BoundStatement, Field } from "../analysis/bound.ts";
import { attempt, BindError } from "../analysis/diagnostics.ts";
import { bindModule, bindRoutine, parseModule } from "../analysis/modules/bodies.ts";
import { isTemporary } from "../analysis/paths.ts";
import { Fault } from "../grammar/skip.ts";
import { detach } from "../grammar/text.ts";
import { assignsVariables, firstSelect } from "../grammar/tree.ts";
import { type Catalog, CatalogObject, type Column } from "../metadata/catalog.ts";
import type { RoutineRecord } from "../metadata/document.ts";
import { type CheckContext, nodeOf } from "./rules/check.ts";
import { CHECKS } from "./rules/index.ts";
import { filledBy } from "./written-columns.ts";

/** Why SQL Server would reject a statement: a rule and a subject. Its place is the statement. */
export interface Failure {
  /** The same under two catalogs for as long as the fault is. */
  readonly key: string;
  readonly onlyIfRanBefore: boolean;
  describe(): string;
}

/** Columns or parameters that a statement relies on by their position. */
export interface PositionalList {
  readonly kind: "result" | "insert-target" | "insert-source" | "parameters";
  readonly names: readonly string[];
  /** How many of the parameters are given by position. */
  readonly given?: number;
}

/** What a statement comes to under one catalog, in a form that can be compared with what it comes to under another. */
export interface StatementSignature {
  readonly failures: readonly Failure[];
  /** Whether it could not be bound to its end, for any reason. */
  readonly isStopped: boolean;
  /** For each column that it names, by its place: the base columns behind it. */
  readonly names: ReadonlyMap<number, { readonly name: string; readonly columns: readonly Column[] }>;
  /** By their kind, or for parameters by their module. */
  readonly lists: ReadonlyMap<string, PositionalList>;
}

/** The statements of an entry or a body, by their text. */
export type Signature = ReadonlyMap<string, StatementSignature>;

/** Any other error only means that something cannot be seen. */
const FAILING = /^(unknown-|ambiguous|invalid)/;

export const reasonOf = ({ message, hint }: Fault): string => (hint === undefined ? message : `${message} ${hint}`);

function failuresOf(statement: BoundStatement, context: CheckContext): Failure[] {
  const errors = statement.faults
    .filter((fault) => fault instanceof BindError)
    .filter(({ code }) => FAILING.test(code));
  const checks = CHECKS.filter(({ survivesErrors }) => survivesErrors || statement.faults.length === 0);
  return [
    ...errors.map((error) => ({ key: error.key, onlyIfRanBefore: false, describe: () => reasonOf(error) })),
    ...checks.flatMap(({ id, onlyIfRanBefore = false, find, describe }) =>
      find(statement, context).map((found) => ({
        key: `${id} ${found.subject}`,
        onlyIfRanBefore,
        describe: () => describe(found),
      })),
    ),
  ];
}

function behind(column: Column): Column[] {
  const { owner } = column;
  const sources = owner.kind === "view" ? (moduleSummaryOf(owner, owner.catalog).lineage.get(column.key) ?? []) : [];
  return sources.length === 0 ? [column] : sources.flatMap((source) => behind(source.column));
}

/** Whether a statement's rows go to the caller. */
function returnsRows({ node }: BoundStatement): boolean {
  if (!("kind" in node) || node.kind !== "query") return "outputs" in node;
  const { into, items } = firstSelect(node.query);
  return into === undefined && !assignsVariables({ items });
}

function listsOf(recorded: BoundStatement, returns: boolean): Map<string, PositionalList> {
  const { rows, inserts, calls, supplied } = recorded;
  const lists = new Map<string, PositionalList>();
  const add = (kind: PositionalList["kind"], fields: readonly Field[]): unknown =>
    lists.set(kind, { kind, names: fields.map(({ name }) => name ?? "") });
  const node = nodeOf(recorded);
  const into = node?.kind === "query" ? firstSelect(node.query).into : undefined;
  const isKept = (returns && returnsRows(recorded)) || node?.kind === "cursor" || (into && !isTemporary(into.path));
  if (rows !== undefined && isKept) add("result", rows.columns);
  for (const { write } of inserts)
    if (write.fields === undefined && write.relation instanceof CatalogObject) add("insert-target", filledBy(write));
  if (supplied !== undefined) add("insert-source", supplied.columns);
  for (const { module, args } of calls) {
    const names = parametersOf(module)?.map(({ name }) => name.text) ?? [];
    const given = args.filter(({ name }) => name === undefined).length;
    if (given > 0) lists.set(nameKey("parameters", module.name), { kind: "parameters", names, given });
  }
  return lists;
}

/** Makes the signatures of entries and modules under one catalog. */
export class SignatureBuilder {
  readonly catalog: Catalog;
  private readonly bodies = new Map<Module, readonly BoundStatement[]>();

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  /** `returns` is false for a view or a function, whose rows go to a query and not to the caller. */
  signature(statements: readonly BoundStatement[], returns = true): Signature {
    const signature = new Map<string, StatementSignature>();
    const resultWidths = (procedure: RoutineRecord): number[] => this.resultWidths(procedure);
    const context = { catalog: this.catalog, resultWidths, cursors: new Map(), isIdentityInsertOn: false };
    const repeats = new Map<string, number>();
    for (const recorded of statements) {
      const repeat = (repeats.get(recorded.text) ?? 0) + 1;
      repeats.set(recorded.text, repeat);
      const key = detach(repeat === 1 ? recorded.text : `${recorded.text}\n${repeat}`);
      signature.set(key, this.statement(recorded, returns, context));
    }
    return signature;
  }

  /** It is empty for a module that is not there, or does not bind. */
  ofModule(module: Module | undefined): Signature {
    const statements = attempt(() => (module === undefined ? [] : this.bind(module)));
    return this.signature(statements instanceof Fault ? [] : statements, !(module instanceof CatalogObject));
  }

  private statement(recorded: BoundStatement, returns: boolean, context: CheckContext): StatementSignature {
    const { node, faults, reads } = recorded;
    const failures = failuresOf(recorded, context);
    const names = new Map<number, { name: string; columns: Column[] }>();
    // The reads of an EXEC are those of the statements in its string, which have signatures of their own.
    for (const { node: reference, field } of "procedure" in node ? [] : reads) {
      if (reference === undefined) continue;
      const columns = reachedFrom(field, new Set()).flatMap(({ column }) => behind(column));
      names.set(reference.start - node.start, { name: detach(reference.path.at(-1)?.text ?? ""), columns });
    }
    return { failures, isStopped: faults.length > 0 && reads.length === 0, names, lists: listsOf(recorded, returns) };
  }

  private bind(module: Module): readonly BoundStatement[] {
    const recorded: BoundStatement[] = [];
    if (!(module instanceof CatalogObject)) bindRoutine(module, this.catalog, recorded);
    else if (module.record.definition !== undefined)
      bindModule(parseModule(module.record.definition), module.name, this.catalog, recorded);
    return recorded;
  }

  private resultWidths(procedure: RoutineRecord): number[] {
    const widths = new Set<number>();
    const procedures = new Set([procedure]);
    for (const next of procedures) {
      const statements = this.bodies.get(next) ?? this.bind(next);
      this.bodies.set(next, statements);
      for (const recorded of statements) {
        if (recorded.rows !== undefined && !recorded.rows.open && returnsRows(recorded))
          widths.add(recorded.rows.columns.length);
        for (const { module } of recorded.inserts.length === 0 ? recorded.calls : [])
          if (module.kind === "procedure") procedures.add(module);
      }
    }
    return [...widths];
  }
}
