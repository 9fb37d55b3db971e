import { reachedFrom } from "../analysis/access/effects.ts";
import { type Module, summaryOf } from "../analysis/access/module-summary.ts";
import type { Field, Judged } from "../analysis/bound.ts";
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
export interface StatementOutline {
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
export type Outline = ReadonlyMap<string, StatementOutline>;

/** Any other fault only means that something cannot be seen. */
const FAILING = /^(unknown-|ambiguous|invalid)/;

export const reasonOf = ({ message, hint }: Fault): string => (hint === undefined ? message : `${message} ${hint}`);

function behind(column: Column): Column[] {
  const { owner } = column;
  const sources = owner.kind === "view" ? (summaryOf(owner, owner.catalog).lineage.get(column.key) ?? []) : [];
  return sources.length === 0 ? [column] : sources.flatMap((source) => behind(source.column));
}

const nameList = (fields: readonly Field[]): string[] => fields.map(({ name }) => name ?? "");

/** Whether a statement's rows go to the caller. */
function returnsRows({ node }: Judged): boolean {
  if (!("kind" in node) || node.kind !== "query") return "outputs" in node;
  const { into, items } = firstSelect(node.query);
  return into === undefined && !assignsVariables({ items });
}

function listsOf(judged: Judged, returns: boolean): Map<string, string[]> {
  const { node, rows, inserts, calls } = judged;
  const lists = new Map<string, string[]>();
  const into = "kind" in node && node.kind === "query" ? firstSelect(node.query).into : undefined;
  const isKept =
    (returns && returnsRows(judged)) || ("kind" in node && node.kind === "cursor") || (into && !isTemporary(into.path));
  if (rows !== undefined && isKept) lists.set("The result", nameList(rows.columns));
  for (const { write } of inserts)
    if (write.fields === undefined && write.relation instanceof CatalogObject)
      lists.set("The row that the INSERT fills", nameList(filledBy(write)));
  if (judged.supplied !== undefined) lists.set("The row that the INSERT takes", nameList(judged.supplied.columns));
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
export class Outliner {
  readonly catalog: Catalog;
  private readonly bodies = new Map<Module, readonly Judged[]>();

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  /** `returns` is false for a view or a function, whose rows go to a query and not to the caller. */
  outline(statements: readonly Judged[], returns = true): Outline {
    const outline = new Map<string, StatementOutline>();
    const session = new Session(this.catalog);
    const repeats = new Map<string, number>();
    for (const judged of statements) {
      const repeat = (repeats.get(judged.text) ?? 0) + 1;
      repeats.set(judged.text, repeat);
      const key = detach(repeat === 1 ? judged.text : `${judged.text}\n${repeat}`);
      outline.set(key, this.statement(judged, returns, session));
    }
    return outline;
  }

  ofModule(module: Module): Outline {
    return this.outline(this.bind(module), !(module instanceof CatalogObject));
  }

  private statement(judged: Judged, returns: boolean, session: Session): StatementOutline {
    const { node, faults, reads } = judged;
    const failures = faults
      .filter(({ code }) => FAILING.test(code))
      .map((fault): Misfit => [fault.key, reasonOf(fault)]);
    if (faults.length === 0)
      failures.push(...misfitsOf(judged, this.catalog, (procedure) => this.resultWidths(procedure)));
    failures.push(...session.follow(judged), ...unmetReliances(judged, this.catalog));
    const names = new Map<number, { name: string; columns: Column[] }>();
    // The reads of an EXEC are those of the statements in its string, which are judged themselves.
    for (const { node: reference, field } of "procedure" in node ? [] : reads) {
      if (reference === undefined) continue;
      const columns = reachedFrom(field, new Set()).flatMap(({ column }) => behind(column));
      names.set(reference.start - node.start, { name: detach(reference.path.at(-1)?.text ?? ""), columns });
    }
    return { failures, isStopped: faults.length > 0 && reads.length === 0, names, lists: listsOf(judged, returns) };
  }

  private bind(module: Module): readonly Judged[] {
    const judged: Judged[] = [];
    if (!(module instanceof CatalogObject)) bindRoutine(module, this.catalog, judged);
    else if (module.record.definition !== undefined)
      bindModule(parseModule(module.record.definition), module.name, this.catalog, judged);
    return judged;
  }

  private resultWidths(procedure: RoutineRecord): number[] {
    const widths = new Set<number>();
    const procedures = new Set([procedure]);
    for (const next of procedures) {
      const statements = this.bodies.get(next) ?? this.bind(next);
      this.bodies.set(next, statements);
      for (const judged of statements) {
        if (judged.rows !== undefined && !judged.rows.open && returnsRows(judged))
          widths.add(judged.rows.columns.length);
        for (const { module } of judged.inserts.length === 0 ? judged.calls : [])
          if (module.kind === "procedure") procedures.add(module);
      }
    }
    return [...widths];
  }
}
