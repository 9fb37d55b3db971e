import * as z from "zod/mini";
import { SKIP_CAUSES, type SkipCode } from "../../grammar/skip.ts";
import { OBJECT_KINDS } from "../../metadata/document.ts";
import { InputError } from "../../metadata/errors.ts";
import { validate } from "../../metadata/validation.ts";
import { LATEST_REPORT_VERSION, REPORT_FORMAT, type Report } from "./document.ts";
import { TEMPLATE_CLIENTS } from "./use-document.ts";

const count = z.int().check(z.nonnegative());
/** A sum can pass 2^53, where it is no longer exact. */
const sum = z.number().check(z.nonnegative());
const text = z.string();
const roles = { S: count, W: count, F: count, bytes: sum };

const names = z.array(text);
const kind = z.enum([...OBJECT_KINDS, "procedure", "trigger"]);

const client = { login: z.nullable(text), application: z.nullable(text) };

const template = z.object({
  template: text,
  count,
  rows: sum,
  elapsed: sum,
  uses: z.optional(z.array(count)),
  incomplete: z.optional(z.boolean()),
  last: z.nullish(text),
  clients: z.optional(z.array(z.object(client)).check(z.maxLength(TEMPLATE_CLIENTS))),
  moreClients: z.optional(z.boolean()),
});

const use = z.object({
  table: text,
  S: names,
  W: names,
  F: names,
  inserted: names,
  updated: names,
  deletes: z.boolean(),
  via: names,
});

const schema = z.object({
  format: z.literal(REPORT_FORMAT),
  version: z.literal([1, 2]),
  catalogs: z.array(text),
  entries: count,
  skipped: count,
  warnings: count,
  aggregates: count,
  unknownRows: count,
  rows: sum,
  elapsed: sum,
  skips: z.array(
    z.object({
      code: z.enum(Object.keys(SKIP_CAUSES) as SkipCode[]),
      count,
      examples: z.array(
        z.object({ index: count, sql: text, message: text, line: count, column: count, hint: z.optional(text) }),
      ),
    }),
  ),
  tables: z.array(
    z.object({
      name: text,
      entries: count,
      ...roles,
      columns: z.array(z.object({ name: text, width: z.nullable(count), ...roles })),
      unread: z.array(text),
    }),
  ),
  functions: z.array(z.object({ name: text, kind: z.enum(["scalar", "table"]), entries: count })),
  templates: z.object({ items: z.array(template), missed: count }),
  columnSets: z.object({ items: z.array(z.object({ table: text, columns: z.array(text), count })), missed: count }),
  questionableYields: z.object({ count, first: z.array(z.object({ index: count, rows: count })) }),
  executions: z.optional(count),
  skippedExecutions: z.optional(count),
  harmlessExecutions: z.optional(count),
  incomplete: z.optional(count),
  first: z.nullish(text),
  last: z.nullish(text),
  unused: z.optional(z.array(z.object({ table: text, unread: names, written: names, needed: names, doubtful: names }))),
  untouched: z.optional(z.array(z.object({ name: text, kind, doubtful: z.boolean() }))),
  clients: z.optional(z.array(z.object({ ...client, executions: count }))),
  reached: z.optional(
    z.array(
      z.object({
        name: text,
        kind,
        executions: count,
        inserts: count,
        updates: count,
        deletes: count,
        columns: z.array(z.object({ name: text, S: count, W: count, F: count, writes: count })),
      }),
    ),
  ),
  doubtfulNames: z.optional(names),
  notes: z.optional(names),
  uses: z.optional(z.array(use)),
});

/** Checks a report that comes from outside, and drops any key that is not part of the format. */
export function readReport(json: unknown): Report {
  const report = validate<Report>(json, {
    what: "a report",
    format: REPORT_FORMAT,
    version: LATEST_REPORT_VERSION,
    schema,
  });
  if (report.skipped > report.entries)
    throw new InputError("This is not valid as a report: it skips more entries than it has.");
  const listed = report.uses?.length ?? 0;
  if (report.templates.items.some(({ uses }) => uses?.some((index) => index >= listed)))
    throw new InputError("This is not valid as a report: a template points past the end of its uses.");
  return report;
}
