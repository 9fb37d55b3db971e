import * as z from "zod/mini";
import { CONSTRAINT_KINDS } from "../grammar/definition-tree.ts";
import { COLUMN_TRAITS } from "../grammar/tree.ts";
import { WRITE_VERBS } from "../grammar/write-tree.ts";
import {
  CATALOG_FORMAT,
  type CatalogDocument,
  LATEST_CATALOG_VERSION,
  OBJECT_KINDS,
  type ObjectRecord,
  type RoutineRecord,
} from "./document.ts";
import { InputError } from "./errors.ts";
import { checkShape, validate } from "./validation.ts";

const name = z.string().check(z.minLength(1));
const count = z.int().check(z.nonnegative());
const references = z.array(z.tuple([name, z.optional(name)]));

const moduleText = z.object({ sql: z.string(), quotedIdentifier: z.boolean() });
const definition = z.optional(moduleText);

const constraint = z.object({
  kind: z.enum(CONSTRAINT_KINDS),
  name: z.optional(z.string()),
  columns: z.array(name),
  expression: z.optional(z.string()),
  references: z.optional(z.object({ table: name, columns: z.array(name) })),
});

const routine = z.object({
  name,
  kind: z.enum(["procedure", "trigger"]),
  definition,
  numbered: z.optional(z.array(moduleText)),
  trigger: z.optional(
    z.object({
      table: name,
      insteadOf: z.boolean(),
      verbs: z.array(z.enum(WRITE_VERBS)),
      disabled: z.optional(z.literal(true)),
    }),
  ),
});

const object = z.object({
  name,
  kind: z.enum(OBJECT_KINDS),
  id: count,
  returns: z.optional(z.string()),
  rows: z.optional(count),
  columns: z.array(z.tuple([name, z.string(), z.nullable(count), count, z.optional(references)])),
  uses: references,
  hidden: z.optional(z.array(name)),
  incomplete: z.optional(z.literal(true)),
  aggregate: z.optional(z.literal(true)),
  traits: z.optional(z.array(z.tuple([name, z.array(z.enum(COLUMN_TRAITS))]))),
  computed: z.optional(z.array(z.tuple([name, z.string()]))),
  constraints: z.optional(z.array(constraint)),
  needs: z.optional(z.array(z.tuple([z.string(), z.array(name)]))),
  history: z.optional(name),
  triggers: z.optional(z.array(name)),
  definition,
});

const schema = z.object({
  format: z.literal(CATALOG_FORMAT),
  version: z.literal([1, 2]),
  objects: z.array(object),
  synonyms: z.array(z.tuple([name, name])),
  remoteSynonyms: z.optional(z.array(z.tuple([name, name]))),
  routines: z.optional(z.array(routine)),
  types: z.optional(
    z.array(
      z.object({ name, base: z.optional(z.string()), columns: z.optional(z.array(z.tuple([name, z.string()]))) }),
    ),
  ),
  leftOut: z.optional(z.array(z.tuple([name, z.string()]))),
  gone: z.optional(z.array(z.tuple([name, z.string()]))),
});

const WHAT = "a compiled catalog";

/** Checks that records name only what the catalog holds. A dangling name would silently drop a column from answers. */
export class NameCheck {
  /** Each object's columns as one text, which takes far less room than a set. */
  private readonly known = new Map<string, string>();
  private readonly references = new Set<string>();

  addObject({ name: own, columns, uses, triggers = [] }: ObjectRecord): void {
    const keys = columns.map(([column]) => column.toLowerCase());
    if (new Set(keys).size !== keys.length)
      throw new InputError(`The compiled catalog lists a column of ${own} twice.`);
    this.addName(own, `\0${keys.join("\0")}\0`);
    for (const reference of [...uses, ...columns.flatMap((column) => column[4] ?? [])])
      this.references.add(reference.filter(Boolean).join("\0"));
    for (const trigger of triggers) this.references.add(trigger);
  }

  addName(own: string, columns = ""): void {
    if (this.known.has(own.toLowerCase())) throw new InputError("The compiled catalog lists an object twice.");
    this.known.set(own.toLowerCase(), columns);
  }

  finish({ synonyms }: CatalogDocument): void {
    for (const reference of [...this.references, ...synonyms.map(([, target]) => target)]) {
      const [owner = "", column] = reference.toLowerCase().split("\0");
      const columns = this.known.get(owner);
      if (columns === undefined || (column !== undefined && !columns.includes(`\0${column}\0`)))
        throw new InputError(`The compiled catalog refers to ${reference.replace("\0", ".")}, which it does not hold.`);
    }
  }
}

/** Checks a document's shape, but not its names. */
export const readShape = (json: unknown): CatalogDocument =>
  validate<CatalogDocument>(json, { what: WHAT, format: CATALOG_FORMAT, version: LATEST_CATALOG_VERSION, schema });

export const readObject = (json: unknown, at: number): ObjectRecord =>
  checkShape<ObjectRecord>(json, WHAT, object, ["objects", at]);
export const readRoutine = (json: unknown, at: number): RoutineRecord =>
  checkShape<RoutineRecord>(json, WHAT, routine, ["routines", at]);

export function readCompiledCatalog(json: unknown): CatalogDocument {
  const document = readShape(json);
  const names = new NameCheck();
  for (const record of document.objects) names.addObject(record);
  for (const record of document.routines ?? []) names.addName(record.name);
  names.finish(document);
  return document;
}
