import type { OpenAPIHono } from "@hono/zod-openapi";
import type { Context } from "hono";
import { plural } from "../../grammar/text.ts";
import type { Mode } from "../../workload/modes/mode.ts";
import { MODES } from "../../workload/modes/table.ts";
import { choose, readSwitch } from "../../workload/options.ts";
import type { Job } from "../../workload/pipeline/job.ts";
import { printableLines } from "../../workload/printable.ts";
import { type SkippedEntry, skipText } from "../../workload/skips.ts";
import { summaryText } from "../../workload/summary.ts";
import { respond, summaryHeaders } from "../answer.ts";
import type { App } from "../app.ts";
import { rateLimitLarge, requireParsingAccess } from "../auth.ts";
import { LARGE_EFFORT } from "../limits.ts";
import { jobOfRequest } from "../mode-request.ts";
import { Problem } from "../problem.ts";
import { readUpload } from "../upload.ts";
import { type AnswerFile, answersDocument, describeMode, filesOf, JSON_LINES } from "./mode-description.ts";

async function* fileText(
  context: Context<App>,
  mode: Mode,
  job: Job,
  file: AnswerFile,
  onSkip: (entry: SkippedEntry) => void,
): AsyncGenerator<string> {
  for await (const { output, skipped } of mode.run(job)) {
    if (job.effort > LARGE_EFFORT) await rateLimitLarge(context);
    if (skipped[0] !== undefined) onSkip(skipped[0]);
    yield file === "skipped" ? skipped.map(skipText).join("") : file === "summary" ? "" : (output[file] ?? "");
  }
  if (file === "summary") yield printableLines(summaryText(job.summary));
}

/** Wraps JSON Lines as `{"results": […], "summary": {…}}`. */
async function* asDocument(lines: AsyncGenerator<string>, job: Job): AsyncGenerator<string> {
  let separator = "";
  yield '{"results":[';
  for await (const text of lines) {
    if (text === "") continue;
    yield separator + text.slice(0, -1).replaceAll("\n", ",");
    separator = ",";
  }
  yield `],"summary":${JSON.stringify(job.summary)}}\n`;
}

function strictRefusal({ summary }: Job, { index, error }: SkippedEntry): Problem {
  const detail = `${plural(summary.skipped, "entry was", "entries were")} skipped. The first is entry ${index} (${error.code}): ${error.message}`;
  return new Problem(422, detail, { headers: summaryHeaders(summary), members: { summary } });
}

export async function answerMode(context: Context<App>, mode: Mode): Promise<Response> {
  requireParsingAccess(context);
  const { req } = context;
  const parts = await readUpload(context);
  const file = choose("file", req.query("file") ?? mode.product, filesOf(mode));
  const strict = readSwitch("strict", req.query("strict") ?? "false");
  const files = file === "skipped" || file === "summary" ? [] : [file];
  const job = await jobOfRequest(context, mode, parts, files, ["file", "strict"]);
  let firstSkip: SkippedEntry | undefined;
  const text = fileText(context, mode, job, file, (entry) => (firstSkip ??= entry));
  const common = {
    summary: job.summary,
    refusal: () => (strict && firstSkip !== undefined ? strictRefusal(job, firstSkip) : undefined),
  };
  const mediaType = (file === mode.product ? mode.mediaType?.(job.request.settings) : undefined) ?? "text/plain";
  const contentType = mediaType.startsWith("text/") ? `${mediaType}; charset=utf-8` : mediaType;
  if (!answersDocument(mode) || contentType !== JSON_LINES || req.header("Accept")?.includes(JSON_LINES))
    return respond(context, { ...common, text, contentType });
  return respond(context, { ...common, text: asDocument(text, job), contentType: "application/json" });
}

export function addModeRoutes(app: OpenAPIHono<App>): void {
  for (const mode of MODES) app.openapi(describeMode(mode), (context) => answerMode(context, mode));
}
