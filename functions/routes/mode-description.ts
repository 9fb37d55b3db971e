import { createRoute, type RouteConfig, z } from "@hono/zod-openapi";
import { CHANGE_HELP, type Mode, SIDE_FILES, TO_HELP } from "../../workload/modes/mode.ts";
import type { OutputFile } from "../../workload/pipeline/output.ts";
import { BUFFERED_BYTES, megabytes } from "../limits.ts";
import {
  catalogParameter,
  file,
  MAY_HAVE_TOKEN,
  optionParameter,
  problems,
  queryParameter,
  ResultBody,
  SummaryBody,
} from "./shapes.ts";

export type AnswerFile = OutputFile | "skipped" | "summary";

export const JSON_LINES = "application/x-ndjson";

/** Whether the route wraps the mode's JSON Lines in one document, unless it is asked not to. */
export const answersDocument = ({ name }: Mode): boolean => name === "parse";

export function filesOf(mode: Mode): AnswerFile[] {
  return [...(Object.keys(mode.outputs) as OutputFile[]), "skipped", "summary"];
}

const BODY_EXAMPLES: Record<NonNullable<Mode["reads"]>, string> = {
  "a query log": "rows,statement\n6000,select ra from photoobj",
  "SET STATISTICS TIME output": "SQL Server Execution Times:\n   CPU time = 47 ms,  elapsed time = 87 ms.\n".repeat(4),
  "SHOWPLAN output":
    '<ShowPlanXML><StmtSimple StatementEstRows="12"><RelOp EstimateIO="0.003125"/></StmtSimple></ShowPlanXML>',
};

const header = (description: string): { description: string; schema: { type: "string" } } => ({
  description,
  schema: { type: "string" },
});

export const HEADERS = {
  "AutoParse-Entries": header("How many entries were read"),
  "AutoParse-Skipped": header("How many were skipped. `file=skipped` says why"),
  "AutoParse-Warnings": header("How many warnings there were. `file=summary` lists them"),
  "AutoParse-Catalog": header("The catalogs used, percent-encoded where they are not ASCII"),
  "AutoParse-Token": header("`wrong`, on any answer to a call whose token was not accepted"),
};

function bodyOf({ reads, sideFiles, takesChange, logIsOptional }: Mode): RouteConfig["requestBody"] {
  if (reads === undefined) return undefined;
  const required = sideFiles.filter((name) => SIDE_FILES[name].required);
  const properties = {
    log: file(reads),
    ...(takesChange && { change: file(`${CHANGE_HELP}, each in a part of this name`) }),
    ...Object.fromEntries(sideFiles.map((name) => [name, file(SIDE_FILES[name].help)])),
  };
  const plain = { "text/plain": { schema: { type: "string" as const }, example: BODY_EXAMPLES[reads] } };
  return {
    required: true,
    description: `The body is ${reads}, gzipped or not, whatever its Content-Type. Multipart carries other files beside it.`,
    content: {
      ...(required.length === 0 && plain),
      "multipart/form-data": {
        schema: { type: "object", properties, required: logIsOptional ? required : ["log", ...required] },
      },
    },
  };
}

export function describeMode(mode: Mode): RouteConfig {
  const variants = mode.options.flatMap(({ choices = [], read }) => choices.map((choice) => read(choice, {})));
  // The summary and the skips are plain text in every mode.
  const mediaTypes = [...[{}, ...variants].flatMap((settings) => mode.mediaType?.(settings) ?? []), "text/plain"];
  const content = answersDocument(mode)
    ? {
        "application/json": { schema: z.object({ results: z.array(ResultBody), summary: SummaryBody }) },
        [JSON_LINES]: { schema: ResultBody },
        "text/plain": { schema: z.string() },
      }
    : Object.fromEntries(
        mediaTypes.map((type) => [type, { schema: type === "application/json" ? z.looseObject({}) : z.string() }]),
      );
  const streaming = `An answer over ${megabytes(BUFFERED_BYTES)} streams without the AutoParse headers, and is broken off if it fails midway.`;
  return createRoute({
    method: "post",
    path: `/v1/${mode.name}`,
    operationId: mode.name,
    tags: ["Modes"],
    summary: mode.name,
    description: `${mode.help}. ${streaming}`,
    security: MAY_HAVE_TOKEN,
    parameters: [
      ...(mode.usesCatalog ? [catalogParameter] : []),
      ...(mode.takesChange ? [queryParameter("to", TO_HELP, { type: "string", example: "bestdr19" })] : []),
      ...mode.options.map(optionParameter),
      queryParameter("file", "The output to answer with", {
        type: "string",
        enum: filesOf(mode),
        default: mode.product,
      }),
      queryParameter("strict", "Fail if any entry is skipped", { type: "boolean" }),
    ],
    requestBody: bodyOf(mode),
    responses: {
      200: { description: mode.outputs[mode.product] ?? "", headers: HEADERS, content },
      ...problems(400, 401, 404, 413, 422),
    },
  });
}
