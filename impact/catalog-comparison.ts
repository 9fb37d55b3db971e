import { type Entity, fullName } from "../analysis/access/dependencies.ts";
import { dependencyIndexOf } from "../analysis/access/dependency-index.ts";
import { computedEffects, type Module } from "../analysis/access/module-summary.ts";
import type { TransitiveAccesses } from "../analysis/access/transitive-accesses.ts";
import { attempt, causeOf, type Diagnostic, sentenceOf } from "../analysis/diagnostics.ts";
import { bindModule, parseModule } from "../analysis/modules/bodies.ts";
import { definesFunction } from "../analysis/modules/texts.ts";
import { Fault } from "../grammar/skip.ts";
import { compareText } from "../grammar/text.ts";
import { type Catalog, CatalogObject, type Column } from "../metadata/catalog.ts";
import type { Reference } from "../metadata/document.ts";
import { affectedModules } from "./affected-modules.ts";
import { newFailure, silentChange, twinOf, typeChange } from "./differences.ts";
import { type Signature, SignatureBuilder } from "./signature.ts";

/** What a change does to an entry. */
export interface Verdict {
  readonly breaks: boolean;
  readonly reason: string;
}

export interface Failing {
  readonly name: string;
  readonly kind: Exclude<Module["kind"], "table">;
  readonly reason: string;
}

export const moduleIn = (catalog: Catalog, name: string): Module | undefined =>
  catalog.find(name.toLowerCase()) ?? catalog.findRoutine(name.toLowerCase());

/** The same schema before and after a change: which of its modules fail, and which run differently. */
export class CatalogComparison {
  readonly before: SignatureBuilder;
  readonly after: SignatureBuilder;
  /** The modules and computed columns that newly fail themselves. */
  private readonly failures = new Map<Entity, string>();
  private readonly changes = new Map<Module, string>();

  constructor(before: Catalog, after: Catalog) {
    this.before = new SignatureBuilder(before);
    this.after = new SignatureBuilder(after);
    for (const module of affectedModules(before, after)) this.compareModule(module);
    for (const table of after.objects)
      for (const column of table.record.computed === undefined ? [] : table.columns) this.compareComputed(column);
  }

  /** The modules that newly fail, or reach one that does, by name. */
  failingModules(): Failing[] {
    const reasons = new Map(this.failures);
    const causes = new Map([...this.failures.keys()].map((node) => [node, node]));
    for (const [user, used] of reasons.size === 0
      ? []
      : dependencyIndexOf(this.after.catalog).usersOf(this.failures.keys())) {
      const cause = causes.get(used) as Entity;
      causes.set(user, cause);
      reasons.set(user, this.reaching(cause));
    }
    const failing = [...reasons].flatMap(([node, reason]) =>
      node.kind === "column" || node.kind === "table" ? [] : { name: node.name, kind: node.kind, reason },
    );
    return [...failing, ...this.leftOut()].sort((a, b) => compareText(a.name, b.name));
  }

  /** Compares an entry by its own statements, and by all that it reaches. */
  verdict(before: Signature, after: Signature, reached: TransitiveAccesses): Verdict | undefined {
    const columns = [...reached.uses.values()].flatMap(({ column }) => column ?? []);
    const failing = [...reached.modules, ...columns].find((node) => this.failures.has(node));
    const failure = newFailure(before, after) ?? (failing && this.reaching(failing));
    if (failure !== undefined) return { breaks: true, reason: failure };
    const changed = [...reached.modules].find((module) => this.changes.has(module));
    let reason = silentChange(before, after, [this.before.catalog, this.after.catalog]);
    if (changed !== undefined) reason ??= `In ${changed.name}: ${this.changes.get(changed)}`;
    for (const column of columns)
      if (column.owner.kind === "table") reason ??= typeChange(twinOf(column, this.before.catalog), column);
    return reason === undefined ? undefined : { breaks: false, reason };
  }

  private reaching(cause: Entity): string {
    return `It reaches ${fullName(cause)}, which fails: ${this.failures.get(cause)}`;
  }

  private compareModule(module: Module): void {
    const twin = moduleIn(this.before.catalog, module.name);
    const [before, after] = [this.before.ofModule(twin), this.after.ofModule(module)];
    const failure =
      module instanceof CatalogObject && module.record.definition === undefined
        ? this.lostReference(module)
        : newFailure(before, after);
    if (failure !== undefined) this.failures.set(module, failure);
    const change = silentChange(before, after, [this.before.catalog, this.after.catalog]);
    if (change !== undefined) this.changes.set(module, change);
  }

  /** Of a module without its text, the catalog only knows what it uses. */
  private lostReference({ record }: CatalogObject): string | undefined {
    const isIn = (catalog: Catalog, [object, column]: Reference): boolean => {
      const found = catalog.find(object.toLowerCase());
      return (column === undefined ? found : found?.find(column.toLowerCase())) !== undefined;
    };
    const lost = [...record.uses, ...record.columns.flatMap((column) => column[4] ?? [])].find(
      (reference) => !isIn(this.after.catalog, reference) && isIn(this.before.catalog, reference),
    );
    return lost && `It uses ${lost.join(".")}, which is gone.`;
  }

  private compareComputed(column: Column): void {
    const twin = twinOf(column, this.before.catalog);
    const [warning] = computedEffects(column).warnings;
    if (warning !== undefined && (twin === undefined || computedEffects(twin).warnings.length === 0))
      this.failures.set(column, sentenceOf(warning));
  }

  /** The views and functions whose very columns can no longer be worked out. */
  private leftOut(): Failing[] {
    const { before, after } = this;
    const earlier = new Set(before.catalog.lists.leftOut?.map(([name]) => name.toLowerCase()));
    return (after.catalog.lists.leftOut ?? []).flatMap(([name, sql]): Failing[] => {
      const fault = earlier.has(name.toLowerCase()) ? undefined : whyLeftOut(name, sql, after.catalog);
      const isOnlyUnseen = fault && before.catalog.find(name.toLowerCase()) === undefined && isOutside(causeOf(fault));
      const kind = definesFunction(sql) ? "table function" : "view";
      return fault === undefined || isOnlyUnseen ? [] : [{ name, kind, reason: fault.message }];
    });
  }
}

/** Whether the first cause of an error is a linked server or a system object, which no catalog holds. */
function isOutside({ rule, subject: [cause] }: Diagnostic): boolean {
  if (typeof cause === "object") return isOutside(cause as Diagnostic);
  return ["open-star", "linked-server", "remote-synonym", "system-object"].includes(rule);
}

function whyLeftOut(name: string, sql: string, catalog: Catalog): Fault {
  const outcome = attempt(() => bindModule(parseModule({ sql, quotedIdentifier: true }), name, catalog));
  return outcome instanceof Fault
    ? outcome
    : new Fault("invalid-query", catalog.whyMissing(name.toLowerCase()) ?? "", 0);
}
