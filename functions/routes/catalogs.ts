import { createRoute, type OpenAPIHono, type RouteConfig, z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { readText } from "../../logs/input/decode.ts";
import { Catalog } from "../../metadata/catalog.ts";
import { InputError } from "../../metadata/errors.ts";
import { bundledName } from "../../metadata/releases.ts";
import { checkBodies } from "../../schema/body-check.ts";
import { compileCatalog } from "../../schema/files.ts";
import { OPTIONS, SCHEMA_OPTIONS, type Settings } from "../../workload/options.ts";
import type { App } from "../app.ts";
import { requireToken, WRONG_TOKEN } from "../auth.ts";
import { type IndexedCatalog, layOut } from "../catalog-record.ts";
import {
  CATALOG_NAME,
  catalogTooLarge,
  chosenCatalog,
  deleteCatalog,
  hasCatalog,
  listCatalogs,
  noSuchCatalog,
  storeCatalog,
} from "../catalog-store.ts";
import { layOutCompiled } from "../compiled-upload.ts";
import { MAX_DOCUMENT_BYTES, MAX_SCHEMA_LENGTH, megabytes } from "../limits.ts";
import { Problem } from "../problem.ts";
import { type Part, readUpload } from "../upload.ts";
import { file, json, MAY_HAVE_TOKEN, NEEDS_TOKEN, optionParameter, problems } from "./shapes.ts";

/** About how many bytes of memory it takes to compile one character of a schema. */
const COMPILING_FOR_A_CHARACTER = 16;

const Listed = z
  .object({
    name: z.string(),
    bundled: z.boolean(),
    revision: z.string(),
    tables: z.int(),
    views: z.int(),
    functions: z.int(),
    columns: z.int(),
  })
  .openapi("CatalogInfo", {
    example: {
      name: "shop",
      bundled: false,
      revision: "3f1c0a9be2d47c65",
      tables: 1,
      views: 0,
      functions: 0,
      columns: 2,
    },
  });

const Listing = z.object({ catalogs: z.array(Listed), warning: z.string().optional() });

const Stored = Listed.extend({
  warnings: z.array(z.string()).describe("The definitions that could not be read in full"),
  bodies: z.string().optional().describe("How many bodies bound whole"),
});

const Compiled = z.looseObject({ format: z.string(), version: z.int() }).openapi("CompiledCatalog", {
  example: {
    format: "autoparse-catalog",
    version: 1,
    objects: [{ name: "Orders", kind: "table", id: 1, columns: [["id", "int", 4, 1]], uses: [] }],
    synonyms: [],
  },
});

const one = {
  path: "/v1/catalogs/{name}",
  tags: ["Catalogs"],
  request: { params: z.object({ name: z.string().openapi({ example: "shop" }) }) },
};

const list = createRoute({
  method: "get",
  path: "/v1/catalogs",
  operationId: "listCatalogs",
  tags: ["Catalogs"],
  summary: "List catalogs",
  description: "The bundled ones for anyone, and the uploaded ones with the token.",
  security: MAY_HAVE_TOKEN,
  responses: {
    200: { description: "The catalogs", content: json(Listing) },
    ...problems(),
  },
});

const read: RouteConfig = createRoute({
  ...one,
  method: "get",
  operationId: "getCatalog",
  summary: "Download a catalog",
  description: "The compiled form, which `--catalog` and an upload both take.",
  security: MAY_HAVE_TOKEN,
  responses: {
    200: { description: "The compiled catalog", content: json(Compiled) },
    ...problems(404, 413),
  },
});

const upload = createRoute({
  ...one,
  method: "put",
  operationId: "putCatalog",
  summary: "Upload a catalog",
  description:
    "Takes T-SQL scripts, what `autoparse capture schema` exports, a CSV folder, an INFORMATION_SCHEMA.COLUMNS export or a compiled catalog. A failed upload leaves the old catalog whole.",
  security: NEEDS_TOKEN,
  parameters: SCHEMA_OPTIONS.map(optionParameter),
  requestBody: {
    required: true,
    content: {
      "text/plain": { schema: { type: "string" }, example: "create table Orders (id int, total money)" },
      "multipart/form-data": {
        schema: {
          type: "object",
          additionalProperties: file("A script, or objects.csv, columns.csv or dependencies.csv"),
        },
      },
    },
  },
  responses: {
    200: { description: "Replaced", content: json(Stored) },
    201: { description: "Created", content: json(Stored) },
    ...problems(400, 401, 409, 413),
  },
});

const remove = createRoute({
  ...one,
  method: "delete",
  operationId: "deleteCatalog",
  summary: "Delete a catalog",
  security: NEEDS_TOKEN,
  responses: { 204: { description: "Deleted" }, ...problems(400, 401, 404, 409) },
});

function writableName(text: string): string {
  const name = text.toLowerCase();
  if (bundledName(name) !== undefined) throw new Problem(409, `${name} is a bundled catalog, which cannot be changed.`);
  if (!CATALOG_NAME.test(name))
    throw new InputError(
      "A catalog's name is 1 to 64 letters, digits, dots, dashes and underscores, and starts with a letter or digit.",
    );
  return name;
}

async function isCompiled([part, ...others]: readonly Part[]): Promise<boolean> {
  if (part === undefined || others.length > 0) return false;
  for await (const text of readText(part.content)) if (text.trim() !== "") return /^\s*\{/.test(text);
  return false;
}

async function requireCompilable(parts: readonly Part[], encoding: string | undefined): Promise<number> {
  let length = 0;
  for (const { content } of parts) {
    for await (const text of readText(content, { encoding })) {
      length += text.length;
      if (length <= MAX_SCHEMA_LENGTH) continue;
      throw new Problem(
        413,
        `The schema is longer than ${megabytes(MAX_SCHEMA_LENGTH)}. Compile it on the command line, which has no limit: autoparse catalog push.`,
      );
    }
  }
  return length;
}

/** Compiles or validates an uploaded schema in any form. Returns the catalog to store, and any warnings. */
async function uploaded(
  context: Context<App>,
  name: string,
): Promise<{ indexed: IndexedCatalog; warnings: string[]; bodies?: string | undefined }> {
  const parts = await readUpload(context);
  const encoding = context.req.query("encoding");
  const { variables } = (context.req.queries("var") ?? []).reduce<Settings>(
    (earlier, text) => OPTIONS.var.read(text, earlier),
    {},
  );
  const lease = context.get("lease");
  const [first] = parts;
  if (first !== undefined && (await isCompiled(parts))) {
    if (first.size > 2 * MAX_DOCUMENT_BYTES) throw catalogTooLarge();
    lease.hold(2 * Math.min(first.size, MAX_DOCUMENT_BYTES));
    return { indexed: await layOutCompiled(readText(first.content, { encoding })), warnings: [] };
  }
  lease.hold(COMPILING_FOR_A_CHARACTER * (await requireCompilable(parts, encoding)));
  const files = parts.map(({ field = "the upload", filename = field, content }) => ({
    name: /^(objects|columns|dependencies)\b/.test(field) ? field : filename,
    content,
    encoding,
    variables,
  }));
  const { document, warnings, origins } = await compileCatalog(files);
  const bodies = origins && checkBodies(new Catalog(name, document), origins);
  return { indexed: layOut(document), warnings: warnings.concat(bodies?.warnings ?? []), bodies: bodies?.note };
}

export function addCatalogRoutes(app: OpenAPIHono<App>): void {
  app.openapi(list, async (context) => {
    const catalogs = await listCatalogs(context.env.STORE, context.get("trusted"));
    return context.json({ catalogs, ...(context.get("hasWrongToken") && { warning: WRONG_TOKEN }) }, 200);
  });

  app.openapi(read, async (context) => {
    const catalog = await chosenCatalog(context, context.req.param("name") ?? "");
    context.get("lease").hold(catalog.bytes.length);
    return new Response(catalog.toBlob(), { headers: { "Content-Type": "application/json" } });
  });

  app.openapi(upload, async (context) => {
    requireToken(context);
    const name = writableName(context.req.valid("param").name);
    const { indexed, ...findings } = await uploaded(context, name);
    const existed = await hasCatalog(context.env.STORE, name);
    const listed = await storeCatalog(context.env.STORE, name, indexed);
    return context.json({ ...listed, ...findings }, existed ? 200 : 201);
  });

  app.openapi(remove, async (context) => {
    requireToken(context);
    const name = writableName(context.req.valid("param").name);
    const existed = await hasCatalog(context.env.STORE, name);
    // KV may not show a fresh upload here yet, so the key is deleted either way.
    await deleteCatalog(context.env.STORE, name);
    if (!existed) throw noSuchCatalog();
    return context.body(null, 204);
  });
}
