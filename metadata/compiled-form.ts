import * as z from "zod/mini";
import { CONSTRAINT_KINDS } from "../grammar/definition-tree.ts";
import { COLUMN_TRAITS } from "../grammar/tree.ts";
import { CATALOG_FORMAT, type CatalogDocument, LATEST_CATALOG_VERSION, OBJECT_KINDS } from "./document.ts";
import { InputError } from "./errors.ts";
import { validate } from "./validation.ts";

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
      verbs: z.array(z.enum(["insert", "update", "delete"])),
      disabled: z.optional(z.literal(true)),
    }),
  ),
});

const schema = z.object({
  format: z.literal(CATALOG_FORMAT),
  version: z.literal([1, 2]),
  objects: z.array(
    z.object({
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
    }),
  ),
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

/** A reference that leads nowhere would silently drop a column from answers. */
function checkNames({ objects, synonyms, routines = [] }: CatalogDocument): void {
  const known = new Map(
    objects.map((object) => [
      object.name.toLowerCase(),
      new Set(object.columns.map(([column]) => column.toLowerCase())),
    ]),
  );
  for (const object of objects) {
    if (known.get(object.name.toLowerCase())?.size !== object.columns.length)
      throw new InputError(`The compiled catalog lists a column of ${object.name} twice.`);
  }
  for (const routine of routines) known.set(routine.name.toLowerCase(), new Set());
  if (known.size < objects.length + routines.length)
    throw new InputError("The compiled catalog lists an object twice.");
  const all = [
    ...objects.flatMap(({ triggers = [] }) => triggers.map((trigger) => [trigger])),
    ...objects.flatMap(({ uses, columns }) => [...uses, ...columns.flatMap((column) => column[4] ?? [])]),
    ...synonyms.map(([, target]) => [target]),
  ];
  for (const [object = "", column] of all) {
    const columns = known.get(object.toLowerCase());
    if (columns === undefined || (column !== undefined && !columns.has(column.toLowerCase()))) {
      throw new InputError(
        `The compiled catalog refers to ${[object, column].filter(Boolean).join(".")}, which it does not hold.`,
      );
    }
  }
}

export function readCompiledCatalog(json: unknown): CatalogDocument {
  const document = validate<CatalogDocument>(json, {
    what: "a compiled catalog",
    format: CATALOG_FORMAT,
    version: LATEST_CATALOG_VERSION,
    schema,
  });
  checkNames(document);
  return document;
}
