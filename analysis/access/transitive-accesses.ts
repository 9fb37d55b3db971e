import type { WriteVerb } from "../../grammar/write-tree.ts";
import { type Catalog, CatalogObject, type Column } from "../../metadata/catalog.ts";
import type { RoutineRecord } from "../../metadata/document.ts";
import { parseType } from "../../metadata/sql-type.ts";
import type { Role } from "../bound.ts";
import { type Diagnostic, diagnosticKey, warningOf } from "../diagnostics.ts";
import { closure } from "../roles.ts";
import type { Effects, ObjectWrite, Touch } from "./effects.ts";
import { computedEffects, isComputed, type Module, membersOf, moduleSummaryOf } from "./module-summary.ts";

/** A module in one calling context, with the nodes that lead to it. */
export interface CallGraphNode {
  readonly module: Module | undefined;
  readonly before: Set<CallGraphNode>;
}

/** All that an entry may do to a column, or to a table as a whole. */
export interface ColumnAccess {
  readonly table: CatalogObject;
  readonly column: Column | undefined;
  role: Role | undefined;
  readonly writes: Set<WriteVerb>;
  filter: boolean;
  star: boolean;
  /** Where it is touched. */
  readonly nodes: CallGraphNode[];
}

/** What the modules on the way make of a role, and the INSTEAD OF trigger that must not fire itself again. */
interface CallContext {
  readonly within: "text" | "trigger" | "function";
  readonly insteadOf: RoutineRecord | undefined;
}

export const RANKS = { S: 3, W: 2, F: 1 };

const roleWithin = (role: Role, { within }: CallContext): Role =>
  within === "function" ? "F" : within === "trigger" && role === "S" ? "W" : role;

/** The server fills these itself, so an INSERT with no list does not write them. */
export const isAutomatic = ({ traits, computed, type, hidden }: Column): boolean =>
  hidden ||
  computed !== undefined ||
  parseType(type).name === "timestamp" ||
  traits.includes("identity") ||
  traits.includes("generated");

/** A view whose definition is unknown cannot be followed, and stands for itself. */
export const isBase = (object: CatalogObject): boolean =>
  object.kind === "table" ||
  (object.kind === "view" && object.record.definition === undefined && object.uses.objects.length === 0);

/** Follows an entry through views, functions, computed columns, procedures and triggers. None is visited twice in one way, so cycles end. */
export class TransitiveAccesses {
  /** For the columns of views and table functions too. */
  readonly uses = new Map<Column | CatalogObject, ColumnAccess>();
  /** Every object and routine on the way, in the order that they are first met. */
  readonly modules = new Set<Module>();
  readonly warnings = new Map<string, Diagnostic>();
  readonly unseen = new Set<string>();
  /** The entry's own text and that of its procedures and triggers. `capped` is for one that returns nothing to the caller. */
  readonly texts: { readonly effects: Effects; readonly capped: boolean }[] = [];
  private readonly catalog: Catalog;
  private readonly temporal = new Set<CatalogObject>();
  private readonly viewWrites: ObjectWrite[] = [];
  /** Where SQL is built at run time. */
  private readonly builders: CallGraphNode[] = [];
  private readonly nodes = new Map<object, Map<string, CallGraphNode>>();
  private readonly sourced = new Map<CatalogObject, CallGraphNode[]>();
  private order: Map<Module, number> | undefined;
  /** A queue in place of recursion, as calls may be deeper than the stack. */
  private readonly pending: (() => void)[] = [];

  constructor(effects: Effects, catalog: Catalog) {
    this.catalog = catalog;
    this.texts.push({ effects, capped: false });
    this.follow(effects, { module: undefined, before: new Set() }, { within: "text", insteadOf: undefined });
    for (const task of this.pending) task();
    this.pending.length = 0;
    for (const caller of this.via({ nodes: this.builders }))
      this.unseen.add(moduleSummaryOf(caller, catalog).passed ?? "");
    const read = new Set([...this.uses.values()].flatMap(({ table, role }) => (role === undefined ? [] : table)));
    for (const [table, nodes] of this.sourced)
      for (const node of read.has(table) ? [] : nodes) this.useOf(table, undefined, node, false).role = "W";
    if (this.temporal.size > 0) this.readHistories();
  }

  get runsUnseenSql(): boolean {
    return this.builders.length > 0;
  }

  /** The modules on any way to a use, the outermost first. */
  via({ nodes }: Pick<ColumnAccess, "nodes">): Module[] {
    if (nodes.length === 0) return [];
    const reached = new Set(nodes);
    for (const { before } of reached) for (const node of before) reached.add(node);
    const modules = new Set([...reached].map(({ module }) => module));
    this.order ??= new Map([...this.modules].map((module, at) => [module, at]));
    const { order } = this;
    return [...modules]
      .filter((module) => module !== undefined)
      .sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0));
  }

  /** How a view, or one of its columns, is written through. */
  writtenThrough(subject: Module | Column): Set<WriteVerb> {
    const own = this.viewWrites.filter(
      ({ object, columns }) => object === subject || columns.some(({ column }) => column === subject),
    );
    return new Set(own.map(({ verb }) => verb));
  }

  /** The modules on any way to a module, the outermost first. */
  viaTo(module: Module): Module[] {
    const nodes = [...this.nodes.values()].flatMap((variants) => [...variants.values()]);
    return this.via({ nodes: nodes.filter((node) => node.module === module) }).filter((other) => other !== module);
  }

  /** FOR SYSTEM_TIME reads a table's history table too. On a view, it holds for the tables behind that. */
  private readHistories(): void {
    const tables = new Set(closure(this.temporal, ({ isFunction }) => !isFunction));
    for (const use of [...this.uses.values()]) {
      const history = tables.has(use.table)
        ? this.catalog.find(use.table.record.history?.toLowerCase() ?? "")
        : undefined;
      if (history === undefined || use.role === undefined) continue;
      const { role, filter, star } = use;
      const column = use.column && history.find(use.column.key);
      for (const node of use.nodes) {
        if (column === undefined) this.useOf(history, undefined, node, false).role = "W";
        else this.touch({ column, role, filter, star }, node);
      }
    }
  }

  /** Adds an edge of the call graph. The task runs only if the edge leads to a new node. */
  private visit(
    from: CallGraphNode,
    subject: object,
    variant: string,
    module: Module | undefined,
    task: (node: CallGraphNode) => void,
  ): void {
    const variants = this.nodes.get(subject) ?? new Map<string, CallGraphNode>();
    const known = variants.get(variant);
    if (known !== undefined) known.before.add(from);
    else {
      const node = { module, before: new Set([from]) };
      this.nodes.set(subject, variants.set(variant, node));
      if (module !== undefined) this.modules.add(module);
      this.pending.push(() => task(node));
    }
  }

  private useOf(table: CatalogObject, column: Column | undefined, node: CallGraphNode, star: boolean): ColumnAccess {
    const use = this.uses.get(column ?? table) ?? {
      table,
      column,
      role: undefined,
      writes: new Set(),
      filter: false,
      star,
      nodes: [],
    };
    this.uses.set(column ?? table, use);
    this.modules.add(table);
    use.star &&= star;
    use.nodes.push(node);
    return use;
  }

  private warn(cause: Diagnostic, where: string | undefined): void {
    const warning = where === undefined ? cause : warningOf("in-module", where, cause);
    this.warnings.set(diagnosticKey(warning), warning);
  }

  private follow(effects: Effects, node: CallGraphNode, context: CallContext): void {
    for (const warning of effects.warnings) this.warn(warning, node.module?.name);
    for (const text of effects.unseen) this.unseen.add(text);
    if (effects.runsUnseenSql) this.builders.push(node);
    for (const touch of effects.touches)
      this.touch(context.within === "text" ? touch : { ...touch, role: roleWithin(touch.role, context) }, node);
    for (const source of effects.sources) this.read(source, node, context);
    for (const source of effects.temporal) this.temporal.add(source);
    for (const called of [...effects.functions, ...effects.procedures]) this.enter(called, node, context);
    for (const write of effects.writes) this.write(write, node, context);
  }

  private read(source: CatalogObject, node: CallGraphNode, context: CallContext): void {
    this.modules.add(source);
    if (source.kind !== "table") this.enter(source, node, context);
    if (!isBase(source)) return;
    const nodes = this.sourced.get(source) ?? [];
    nodes.push(node);
    this.sourced.set(source, nodes);
  }

  private enter(module: Module, from: CallGraphNode, outer: CallContext, written = false): void {
    const isRoutine = !(module instanceof CatalogObject);
    const within = isRoutine
      ? module.kind === "trigger"
        ? "trigger"
        : outer.within
      : module.isFunction
        ? "function"
        : outer.within;
    const insteadOf = isRoutine ? (module.trigger?.insteadOf ? module : outer.insteadOf) : undefined;
    this.visit(from, module, `${within} ${written} ${insteadOf?.name}`, module, (node) => {
      const { effects, from: targets } = moduleSummaryOf(module, this.catalog);
      if (isRoutine) this.texts.push({ effects, capped: within === "trigger" });
      const unread = written ? targets : [];
      const sources = effects.sources.filter((source) => !unread.includes(source));
      this.follow(written ? { ...effects, sources } : effects, node, { within, insteadOf });
      for (const target of unread) if (target.kind !== "table") this.enter(target, node, outer, true);
    });
  }

  private touch(touch: Touch, node: CallGraphNode): void {
    const { column, role, filter, star } = touch;
    const { owner } = column;
    const use = this.useOf(owner, column, node, star);
    if (use.role === undefined || RANKS[role] > RANKS[use.role]) use.role = role;
    use.filter ||= filter;
    if (isBase(owner) && !isComputed(column)) return;
    this.visit(node, column, `${role} ${filter} ${star}`, isBase(owner) ? undefined : owner, (inner) => {
      const { touches, functions, warnings } = computedEffects(column);
      for (const input of touches) this.touch({ ...touch, column: input.column }, inner);
      for (const member of membersOf(column)) this.touch({ ...touch, column: member }, inner);
      for (const called of functions) this.enter(called, inner, { within: "function", insteadOf: undefined });
      for (const warning of warnings) this.warn(warning, `${owner.name}.${column.name}`);
      for (const source of owner.kind === "table"
        ? []
        : (moduleSummaryOf(owner, this.catalog).lineage.get(column.key) ?? []))
        this.touch(
          { column: source.column, role: owner.isFunction ? "F" : role, filter, star: star && source.star },
          inner,
        );
    });
  }

  private write(write: ObjectWrite, node: CallGraphNode, context: CallContext): void {
    const { object, verb, columns, unlisted, firesTriggers } = write;
    this.modules.add(object);
    if (!isBase(object)) this.viewWrites.push(write);
    const triggers = firesTriggers ? object.triggersOn(verb) : [];
    const replacement = triggers.find((routine) => routine.trigger?.insteadOf && routine !== context.insteadOf);
    if (replacement !== undefined) this.enter(replacement, node, context);
    // Nobody knows whether a disabled one was on when the entry ran, so both ways count.
    if (replacement !== undefined && !replacement.trigger?.disabled) return;
    for (const routine of triggers) if (!routine.trigger?.insteadOf) this.enter(routine, node, context);
    if (!isBase(object)) this.writeThrough(write, node, context);
    else if (verb === "delete") this.useOf(object, undefined, node, false).writes.add(verb);
    else
      for (const { column, star } of columns)
        if (!unlisted || !isAutomatic(column))
          for (const written of [column, ...membersOf(column)])
            this.useOf(object, written, node, star).writes.add(verb);
  }

  private writeThrough(write: ObjectWrite, from: CallGraphNode, context: CallContext): void {
    const { object, verb, unlisted, firesTriggers, blind } = write;
    const variant = [
      verb,
      unlisted,
      firesTriggers,
      blind,
      context.insteadOf?.name,
      ...write.columns.map(({ column }) => column.key),
    ].join();
    const { unchecked, effects } = moduleSummaryOf(object, this.catalog);
    if (!blind || !unchecked || effects.warnings.length > 0) this.enter(object, from, context, true);
    this.visit(from, object, variant, object, (node) => {
      const { lineage, from: tables } = moduleSummaryOf(object, this.catalog);
      const columns = write.columns.flatMap(({ column, star }) =>
        (lineage.get(column.key) ?? []).map((source) => ({ column: source.column, star: star && source.star })),
      );
      for (const table of verb === "delete" ? tables : new Set(columns.map(({ column }) => column.owner)))
        this.write(
          { ...write, object: table, columns: columns.filter(({ column }) => column.owner === table) },
          node,
          context,
        );
    });
  }
}
