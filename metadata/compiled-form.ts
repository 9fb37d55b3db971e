import * as z from "zod/mini";
import { COLUMN_TRAITS } from "../grammar/tree.ts";
import { CATALOG_FORMAT, type CatalogDocument, LATEST_CATALOG_VERSION, OBJECT_KINDS } from "./document.ts";
import { InputError } from "./errors.ts";
import { validate } from "./validation.ts";

const name = z.string().check(z.minLength(1));
const count = z.int().check(z.nonnegative());
const references = z.array(z.tuple([name, z.optional(name)]));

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
    }),
  ),
  synonyms: z.array(z.tuple([name, name])),
  types: z.optional(
    z.array(
      z.object({ name, base: z.optional(z.string()), columns: z.optional(z.array(z.tuple([name, z.string()]))) }),
    ),
  ),
  gone: z.optional(z.array(z.tuple([name, z.string()]))),
});

/** A reference that leads nowhere would silently drop a column from answers. */
function checkNames({ objects, synonyms }: CatalogDocument): void {
  const known = new Map(
    objects.map((object) => [
      object.name.toLowerCase(),
      new Set(object.columns.map(([column]) => column.toLowerCase())),
    ]),
  );
  if (known.size < objects.length) throw new InputError("The compiled catalog lists an object twice.");
  for (const object of objects) {
    if (known.get(object.name.toLowerCase())?.size !== object.columns.length)
      throw new InputError(`The compiled catalog lists a column of ${object.name} twice.`);
  }
  const all = [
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
