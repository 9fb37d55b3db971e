import { type RouteConfig, z } from "@hono/zod-openapi";
import { SKIP_CAUSES, type SkipCode } from "../../grammar/skip.ts";
import { CAPTURE_NAMES } from "../../logs/captures/reading.ts";
import { INPUT_FORMATS } from "../../logs/readers/detect.ts";
import type { OptionSpec } from "../../workload/options.ts";
import { MAX_BODY_BYTES, MAX_UNZIPPED_BYTES, megabytes } from "../limits.ts";

// What several routes have in common, as OpenAPI describes it.

export const NEEDS_TOKEN: RouteConfig["security"] = [{ token: [] }];
export const MAY_HAVE_TOKEN: RouteConfig["security"] = [{}, { token: [] }];

const skipCode = z.enum(Object.keys(SKIP_CAUSES) as [SkipCode]);

const ProblemBody = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string().describe("The cause, in a sentence"),
  })
  .openapi("Problem", {
    description: "An RFC 9457 problem",
    example: {
      type: "about:blank",
      title: "Bad Request",
      status: 400,
      detail: "bypass has no parameter lenint. Did you mean lenient?",
    },
  });

const CAUSES = {
  400: "A parameter or the body cannot be used",
  401: "The token is missing or wrong, or the endpoint has none",
  404: "No such catalog or share. An uploaded catalog answers alike without the token",
  409: "The name belongs to a bundled catalog",
  413: `The body is over ${megabytes(MAX_BODY_BYTES)} as sent, or ${megabytes(MAX_UNZIPPED_BYTES)} unzipped, or the request needs more memory than the Worker has`,
  422: "An entry was skipped, and `strict` is set",
  429: "Too many calls, or too many large ones, without the token; or too many writes",
  503: "The Worker has no memory to spare, or KV cannot be reached or does not hold a bundled catalog yet",
} as const;

export const json = <Schema>(schema: Schema): { "application/json": { schema: Schema } } => ({
  "application/json": { schema },
});

const RETRY = { "Retry-After": { description: "The seconds to wait", schema: { type: "integer" as const } } };

export function problems(...statuses: (keyof typeof CAUSES)[]): RouteConfig["responses"] {
  return Object.fromEntries(
    [...statuses, 429 as const, 503 as const].map((status) => [
      status,
      {
        description: CAUSES[status],
        ...((status === 429 || status === 503) && { headers: RETRY }),
        content: { "application/problem+json": { schema: ProblemBody } },
      },
    ]),
  );
}

export const SummaryBody = z
  .object({
    formats: z.array(z.enum(INPUT_FORMATS)),
    readings: z.array(
      z.object({
        capture: z.enum(CAPTURE_NAMES).nullable(),
        fields: z.array(z.object({ field: z.string(), column: z.string(), unit: z.string().nullable() })),
        dropped: z.object({ noise: z.int(), repeats: z.int(), other: z.int() }),
        first: z.string().nullable(),
        last: z.string().nullable(),
      }),
    ),
    catalogs: z.array(z.string()),
    entries: z.int(),
    skipped: z.int(),
    skippedByCode: z.partialRecord(skipCode, z.int()),
    unknownYields: z.int(),
    otherRelease: z.int(),
    notes: z.array(z.string()),
    warnings: z.array(z.string()),
    warningCount: z.int(),
  })
  .openapi("Summary");

const entry = {
  index: z.int(),
  sql: z.string(),
  catalog: z.string(),
  rows: z.int().nullable(),
  elapsed: z.number().nullable(),
};

export const ResultBody = z
  .union([
    z
      .object({
        ok: z.literal(true),
        ...entry,
        aggregate: z.boolean(),
        columns: z.array(
          z.object({
            source: z.string(),
            column: z.string(),
            role: z.enum(["S", "W", "F"]),
            bytes: z.int().nullable(),
          }),
        ),
        functions: z.array(z.string()),
        sources: z.array(z.string()),
        bypass: z.string(),
        count: z.string().nullable(),
        template: z.string(),
        predicates: z.array(
          z.object({
            clause: z.enum(["on", "where", "having"]),
            condition: z.looseObject({ kind: z.enum(["and", "or", "comparison"]) }),
          }),
        ),
        width: z.int().nullable(),
        warnings: z.array(z.string()),
      })
      .openapi("Answered"),
    z
      .object({
        ok: z.literal(false),
        ...entry,
        error: z.object({
          code: skipCode,
          message: z.string(),
          line: z.int(),
          column: z.int(),
          hint: z.string().optional(),
        }),
      })
      .openapi("Skipped"),
  ])
  .openapi("Result");

type Parameter = {
  in: "query";
  name: string;
  description: string;
  required: boolean;
  schema: { type: "string" | "integer" | "number" | "boolean"; enum?: string[]; default?: string; example?: string };
};

export function queryParameter(name: string, description: string, schema: Parameter["schema"]): Parameter {
  return { in: "query", name, description, required: false, schema };
}

/** Describes an option for OpenAPI. The route does not validate it, because options check their own values. */
export function optionParameter({ flag, help, value, choices, required = false, example }: OptionSpec): Parameter {
  const type = value === undefined ? "boolean" : value === "n" ? "integer" : value === "number" ? value : "string";
  const details = choices === undefined ? example && { example } : { enum: [...choices] };
  return { ...queryParameter(flag, help, { type, ...details }), required };
}

export const catalogParameter = queryParameter(
  "catalog",
  "A bundled catalog, or with the token an uploaded one. Without it, dbname picks one",
  { type: "string", example: "bestdr16" },
);

export const file = (description: string): { type: "string"; format: "binary"; description: string } => ({
  type: "string",
  format: "binary",
  description,
});
