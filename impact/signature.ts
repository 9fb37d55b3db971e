import { reachedFrom } from "../analysis/access/effects.ts";
import { type Module, moduleSummaryOf } from "../analysis/access/module-summary.ts";
import type { BoundStatement, Field } from "../analysis/bound.ts";
import { BindError } from "../analysis/diagnostics.ts";
import { bindModule, bindRoutine, parseModule } from "../analysis/modules/bodies.ts";
import { isTemporary } from "../analysis/paths.ts";
import type { Fault } from "../grammar/skip.ts";
import { detach } from "../grammar/text.ts";
import { assignsVariables, firstSelect } from "../grammar/tree.ts";
import { type Catalog, CatalogObject, type Column } from "../metadata/catalog.ts";
import type { RoutineRecord } from "../metadata/document.ts";
import { filledBy, type Misfit, misfitsOf, parametersFor } from "./checks.ts";
import { unmetReliances } from "./schema-checks.ts";
import { Session } from "./session.ts";

/** What a statement comes to under one catalog, in a form that can be compared with what it comes to under another. */
export interface StatementSignature {
  /** Why SQL Server would reject it. */
  readonly failures: readonly Misfit[];
  /** Whether it could not be bound to its end, for any reason. */
  readonly isStopped: boolean;
  /** For each column that it names, by its place: the base columns behind it. */
  readonly names: ReadonlyMap<number, { readonly name: string; readonly columns: readonly Column[] }>;
  /** The lists of columns or parameters that it relies on by position, each under a phrase for it. */
  readonly lists: ReadonlyMap<string, readonly string[]>;
}

/** The statements of an entry or a body, by their text. */
export type Signature = ReadonlyMap<string, StatementSignature>;

/** Any other fault only means that something cannot be seen. */
const FAILING = /^(unknown-|ambiguous|invalid)/;

export const reasonOf = ({ message, hint }: Fault): string => (hint === undefined ? message : `${message} ${hint}`);

function behind(column: Column): Column[] {
  const { owner } = column;
  const sources = owner.kind === "view" ? (moduleSummaryOf(owner, owner.catalog).lineage.get(column.key) ?? []) : [];
  return sources.length === 0 ? [column] : sources.flatMap((source) => behind(source.column));
}

const nameList = (fields: readonly Field[]): string[] => fields.map(({ name }) => name ?? "");

/** Whether a statement's rows go to the caller. */
function returnsRows({ node }: BoundStatement): boolean {
  if (!("kind" in node) || node.kind !== "query") return "outputs" in node;
  const { into, items } = firstSelect(node.query);
  return into === undefined && !assignsVariables({ items });
}

function listsOf(recorded: BoundStatement, returns: boolean): Map<string, string[]> {
  const { node, rows, inserts, calls } = recorded;
  const lists = new Map<string, string[]>();
  const into = "kind" in node && node.kind === "query" ? firstSelect(node.query).into : undefined;
  const isKept =
    (returns && returnsRows(recorded)) ||
    ("kind" in node && node.kind === "cursor") ||
    (into && !isTemporary(into.path));
  if (rows !== undefined && isKept) lists.set("The result", nameList(rows.columns));
  for (const { write } of inserts)
    if (write.fields === undefined && write.relation instanceof CatalogObject)
      lists.set("The row that the INSERT fills", nameList(filledBy(write)));
  if (recorded.supplied !== undefined) lists.set("The row that the INSERT takes", nameList(recorded.supplied.columns));
  for (const { module, args } of calls) {
    const parameters = parametersFor(module)?.map(({ name }) => name.text) ?? [];
    const positional = args.filter((name) => name === undefined).length;
    if (positional > 0)
      lists.set(`${PARAMETERS} ${module.name.toLowerCase()}`, [
        ...parameters.slice(0, positional),
        "",
        ...parameters.slice(positional),
      ]);
  }
  return lists;
}

/** Heads a list of the parameters that are given by position, then "", then the others. */
export const PARAMETERS = "The parameters of";

/** Outlines entries and modules under one catalog. */
export class SignatureBuilder {
  readonly catalog: Catalog;
  private readonly bodies = new Map<Module, readonly BoundStatement[]>();

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  /** `returns` is false for a view or a function, whose rows go to a query and not to the caller. */
  signature(statements: readonly BoundStatement[], returns = true): Signature {
    const signature = new Map<string, StatementSignature>();
    const session = new Session(this.catalog);
    const repeats = new Map<string, number>();
    for (const recorded of statements) {
      const repeat = (repeats.get(recorded.text) ?? 0) + 1;
      repeats.set(recorded.text, repeat);
      const key = detach(repeat === 1 ? recorded.text : `${recorded.text}\n${repeat}`);
      signature.set(key, this.statement(recorded, returns, session));
    }
    return signature;
  }

  ofModule(module: Module): Signature {
    return this.signature(this.bind(module), !(module instanceof CatalogObject));
  }

  private statement(recorded: BoundStatement, returns: boolean, session: Session): StatementSignature {
    const { node, faults, reads } = recorded;
    const failures = faults
      .filter((fault): fault is BindError => fault instanceof BindError && FAILING.test(fault.code))
      .map((fault): Misfit => [fault.key, reasonOf(fault)]);
    if (faults.length === 0)
      failures.push(...misfitsOf(recorded, this.catalog, (procedure) => this.resultWidths(procedure)));
    failures.push(...session.follow(recorded), ...unmetReliances(recorded, this.catalog));
    const names = new Map<number, { name: string; columns: Column[] }>();
    // The reads of an EXEC are those of the statements in its string, which are judged themselves.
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
