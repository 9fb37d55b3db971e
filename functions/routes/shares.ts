import { createRoute, type OpenAPIHono, z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { readText } from "../../logs/input/decode.ts";
import { fieldKey, TEXT_KEYS } from "../../logs/readers/entry.ts";
import { tryJson } from "../../logs/readers/json-records.ts";
import { InputError } from "../../metadata/errors.ts";
import { buildReport } from "../../workload/modes/report.ts";
import { REPORT } from "../../workload/modes/table.ts";
import { OPTIONS, PARSING_OPTIONS, readWholeNumber } from "../../workload/options.ts";
import { page, reportHtml } from "../../workload/report/as-html.ts";
import { forSharing, type Report } from "../../workload/report/document.ts";
import { readReport } from "../../workload/report/stored-form.ts";
import { summaryHeaders } from "../answer.ts";
import type { App } from "../app.ts";
import { requireToken } from "../auth.ts";
import type { Lease } from "../budget.ts";
import { DEFAULT_SHARE_DAYS, MAX_DOCUMENT_BYTES, MAX_SHARE_DAYS } from "../limits.ts";
import { jobOfRequest } from "../mode-request.ts";
import { Problem } from "../problem.ts";
import { deleteShare, readShare, storeShare } from "../share-store.ts";
import { type Part, readUpload } from "../upload.ts";
import { catalogParameter, json, NEEDS_TOKEN, optionParameter, problems, queryParameter } from "./shapes.ts";

/** A share is made as a report is, but takes fewer options. */
const SHARE = { ...REPORT, name: "A share", options: [OPTIONS.examples, OPTIONS.clients, ...PARSING_OPTIONS] };

const EXAMPLE_ID = "5f0e2c9a7b1d4e8f93a6c0d2b4e6f810";
const one = { tags: ["Shares"], request: { params: z.object({ id: z.string().openapi({ example: EXAMPLE_ID }) }) } };

const Created = z.object({ id: z.string(), url: z.string(), expires: z.string() }).openapi("Share", {
  example: {
    id: EXAMPLE_ID,
    url: `https://autoparse.example.org/s/${EXAMPLE_ID}`,
    expires: "2027-01-20T09:30:00.000Z",
  },
});

const Shared = z.looseObject({ format: z.string(), version: z.int(), entries: z.int() }).openapi("Report");

const create = createRoute({
  method: "post",
  path: "/v1/shares",
  operationId: "createShare",
  tags: ["Shares"],
  summary: "Share a report",
  description: "Takes a log or a finished report, and stores the report alone.",
  security: NEEDS_TOKEN,
  parameters: [
    queryParameter(
      "days",
      `How long the link lasts: ${DEFAULT_SHARE_DAYS} days unless chosen, and at most ${MAX_SHARE_DAYS}`,
      { type: "integer" },
    ),
    catalogParameter,
    ...SHARE.options.map(optionParameter),
  ],
  requestBody: {
    required: true,
    content: {
      "text/plain": { schema: { type: "string" }, example: "select ra from photoobj" },
      "application/json": { schema: { type: "object", description: "A report" } },
    },
  },
  responses: { 201: { description: "Stored", content: json(Created) }, ...problems(400, 401, 404, 413) },
});

const read = createRoute({
  ...one,
  method: "get",
  path: "/v1/shares/{id}",
  operationId: "getShare",
  summary: "Read a shared report",
  security: [],
  responses: { 200: { description: "The report", content: json(Shared) }, ...problems(404) },
});

const remove = createRoute({
  ...one,
  method: "delete",
  path: "/v1/shares/{id}",
  operationId: "deleteShare",
  summary: "Withdraw a share",
  security: NEEDS_TOKEN,
  responses: { 204: { description: "Withdrawn" }, ...problems(401, 404) },
});

const html = { "text/html": { schema: z.string() } };
const view = createRoute({
  ...one,
  method: "get",
  path: "/s/{id}",
  operationId: "viewShare",
  summary: "View a shared report",
  security: [],
  responses: {
    200: { description: "The report as a page", content: html },
    404: {
      description: "A page that looks again for a minute, as KV may be that slow to show a new share",
      content: html,
    },
    ...problems(),
  },
});

const GONE = "No such share. It may have expired or been withdrawn, and a new one can take a minute to show.";
/** About how many copies of a posted report are in memory while it is parsed, validated and serialised. */
const REPORT_COPIES = 6;
const STARTS_REPORT = /^\{\s*"format"\s*:\s*"autoparse-report"/;
const RETRIES = 5;
const RETRY_SECONDS = 15;

/** The posted report, or undefined if the body is a log. A single JSON object may be either. */
async function postedReport([part, ...others]: readonly Part[], lease: Lease): Promise<Report | undefined> {
  if (part === undefined || others.length > 0) return undefined;
  let text = "";
  for await (const chunk of readText(part.content)) {
    if (text === "" && /^\s*[^\s{]/.test(chunk)) return undefined;
    text += text === "" ? chunk.trimStart() : chunk;
    // A second object on a new line means that this is a log in JSON Lines.
    if (text.length > MAX_DOCUMENT_BYTES || (chunk.includes("}\n{") && !STARTS_REPORT.test(text))) return undefined;
  }
  lease.hold(REPORT_COPIES * text.length);
  const value = tryJson(text);
  if (value === undefined && STARTS_REPORT.test(text)) throw new InputError("The report is not valid JSON.");
  const isEntry = (keys: string[]): boolean =>
    !keys.includes("format") && keys.some((key) => TEXT_KEYS.includes(fieldKey(key)));
  return value === undefined || isEntry(Object.keys(value as object)) ? undefined : readReport(value);
}

function daysOf({ req }: Context<App>): number {
  const days = readWholeNumber("days", req.query("days") ?? String(DEFAULT_SHARE_DAYS));
  if (days < 1 || days > MAX_SHARE_DAYS) throw new InputError(`days must be from 1 to ${MAX_SHARE_DAYS}.`);
  return days;
}

export function addShareRoutes(app: OpenAPIHono<App>): void {
  app.openapi(create, async (context) => {
    requireToken(context);
    const parts = await readUpload(context);
    const days = daysOf(context);
    const job = await jobOfRequest(context, SHARE, parts, [], ["days"]);
    const posted = await postedReport(parts, context.get("lease"));
    const report = posted ?? (await buildReport(job));
    if (report.entries === 0) throw new InputError("The log has no entries, so there is nothing to share.");
    const { id, expires } = await storeShare(context.env.STORE, forSharing(report, job.request.settings), days);
    const url = new URL(`/s/${id}`, context.req.url).href;
    return context.json({ id, url, expires }, 201, {
      Location: url,
      ...(posted === undefined && summaryHeaders(job.summary)),
    });
  });

  app.openapi(read, async (context) => {
    const share = await readShare(context.env.STORE, context.req.valid("param").id);
    if (share === undefined) throw new Problem(404, GONE);
    return context.json({ ...share.report }, 200);
  });

  app.openapi(remove, async (context) => {
    requireToken(context);
    if (!(await deleteShare(context.env.STORE, context.req.valid("param").id))) throw new Problem(404, GONE);
    return context.body(null, 204);
  });

  app.openapi(view, async (context) => {
    const share = await readShare(context.env.STORE, context.req.valid("param").id);
    if (share !== undefined) {
      const until = new Date(share.expires).toISOString().slice(0, 10);
      return context.html(reportHtml(share.report, `<p>Shared until ${until}.</p>`), 200);
    }
    const tries = Number.parseInt(context.req.query("try") ?? "0", 10);
    const again = tries < RETRIES;
    const refresh = again ? `<meta http-equiv="refresh" content="${RETRY_SECONDS}; url=?try=${tries + 1}">` : "";
    const body = `<main><h1>No report here</h1><p>${GONE}${again ? " This page will look again." : ""}</p></main>`;
    return context.html(page("No such share", refresh, body), 404);
  });
}
