import { type Catalog, CatalogObject, type Column } from "../../metadata/catalog.ts";
import type { ConstraintRecord } from "../../metadata/document.ts";
import { fullName, Graph, type Node } from "./dependency-index.ts";
import type { Effects } from "./effects.ts";
import { computedEffects, expressionEffects, type Module, moduleSummaryOf, modulesOf } from "./module-summary.ts";

/** The columns that some effects name, to read or to write. */
const columnsIn = ({ touches, writes }: Effects): Column[] =>
  [...touches, ...writes.flatMap(({ columns }) => columns)].map(({ column }) => column);

/** The columns that a module names itself, in its result too. */
function columnsNamedBy(module: Module, catalog: Catalog): Column[] {
  const { effects, lineage } = moduleSummaryOf(module, catalog);
  return [...columnsIn(effects), ...[...lineage.values()].flatMap((sources) => sources.map(({ column }) => column))];
}

/** A constraint's own columns, and those that it points to. */
function columnsOfConstraint({ columns, references }: ConstraintRecord, table: CatalogObject): Column[] {
  const find = (owner: CatalogObject | undefined, names: readonly string[]): Column[] =>
    names.flatMap((name) => owner?.find(name.toLowerCase()) ?? []);
  const target = references && table.catalog.find(references.table.toLowerCase());
  const referenced = references?.columns.length ? find(target, references.columns) : (target?.primaryKey ?? []);
  return [...find(table, columns), ...referenced];
}

/** Something in the schema that needs a column, a table or a module. */
export interface Dependent {
  /** Its name. A key, constraint or index has its bare name, or a phrase if the server was left to name it. */
  name: string;
  /** What it is: a kind of module or constraint, `computed column`, or `setting` for partitioning, a security policy and the like. */
  kind: string;
}

function constraintsOn(nodes: ReadonlySet<Node>, table: CatalogObject): Dependent[] {
  const { constraints = [], needs = [] } = table.record;
  const calls = ({ kind, expression }: ConstraintRecord): Node[] =>
    expression === undefined
      ? []
      : [...expressionEffects(expression, kind === "default" ? "value" : "condition", table).functions];
  return [
    ...constraints
      .filter((own) => [...columnsOfConstraint(own, table), ...calls(own)].some((node) => nodes.has(node)))
      .map(({ name, kind }) => ({ name: name ?? `${kind} of ${table.name}`, kind })),
    ...needs
      .filter(([, names]) => names.some((name) => nodes.has(table.find(name.toLowerCase()) as Column)))
      .map(([name]) => ({ name, kind: "setting" })),
  ];
}

/** All that needs a node at any depth, whether or not anything uses that. */
export function dependentsOf(node: Node, catalog: Catalog): Dependent[] {
  const own: Node[] = node instanceof CatalogObject ? [node, ...node.columns] : [node];
  // A history table's column is dropped, renamed and retyped along with the current one.
  const past = node.kind === "column" && catalog.find(node.owner.record.history?.toLowerCase() ?? "")?.find(node.key);
  if (past) own.push(past);
  const users = [...new Graph(catalog).usersOf(own).keys()];
  const modules = new Set([
    ...(node instanceof CatalogObject ? node.triggers : []),
    ...users.map((user) => (user.kind === "column" && user.owner.kind !== "table" ? user.owner : user)),
  ]);
  modules.delete(node);
  const nodes = new Set([...own, ...users]);
  return [
    ...[...modules].map((user) =>
      user.kind === "column" ? { name: fullName(user), kind: "computed column" } : { name: user.name, kind: user.kind },
    ),
    ...catalog.objects.flatMap((table) => constraintsOn(nodes, table)),
  ];
}

const needed = new WeakMap<Catalog, Set<Column>>();

/** The columns that a key, constraint, index, computed column or module needs, whether or not anything uses that. */
export function neededColumns(catalog: Catalog): ReadonlySet<Column> {
  const columns =
    needed.get(catalog) ??
    new Set([
      ...modulesOf(catalog).flatMap((module) => columnsNamedBy(module, catalog)),
      ...catalog.objects.flatMap((table) => [
        ...(table.record.constraints ?? []).flatMap((constraint) => columnsOfConstraint(constraint, table)),
        ...(table.record.needs ?? []).flatMap(([, names]) =>
          names.flatMap((name) => table.find(name.toLowerCase()) ?? []),
        ),
        ...(table.record.computed === undefined
          ? []
          : table.columns.flatMap((column) => columnsIn(computedEffects(column)))),
      ]),
    ]);
  needed.set(catalog, columns);
  return columns;
}
