import type { Context } from "hono";
import { didYouMean } from "../grammar/text.ts";
import type { Catalog } from "../metadata/catalog.ts";
import { InputError } from "../metadata/errors.ts";
import { type Mode, SIDE_FILES } from "../workload/modes/mode.ts";
import { overrideWarning, type Settings } from "../workload/options.ts";
import { Job, type Request as JobRequest } from "../workload/pipeline/job.ts";
import type { OutputFile } from "../workload/pipeline/output.ts";
import type { App } from "./app.ts";
import { rateLimitLarge, WRONG_TOKEN } from "./auth.ts";
import { chosenCatalog, readBundled } from "./catalog-store.ts";
import { DECODED_FOR_A_BYTE, type StoredCatalog } from "./stored-catalog.ts";
import type { Part } from "./upload.ts";

// About what a run takes in memory beside its input: caches and tallies, which grow with the log up to their bounds.
const MIN_WORK_BYTES = 64 * 1024;
const WORK_FOR_A_BYTE = 20;
const MAX_WORK_BYTES = 24 * 1024 * 1024;

/** Reads a mode's options from the query string. Any other parameter is an error, unless it is in `others`. */
function settingsOf(mode: Mode, query: URLSearchParams, others: readonly string[]): Settings {
  const settings: Settings = {};
  const known = [
    ...mode.options.map(({ flag }) => flag),
    ...(mode.usesCatalog ? ["catalog"] : []),
    ...(mode.takesChange ? ["to"] : []),
    ...others,
  ];
  for (const [flag, text] of query) {
    if (!known.includes(flag)) {
      const hint =
        Object.hasOwn(SIDE_FILES, flag) || flag === "change"
          ? "Send that file as a multipart part."
          : (didYouMean(flag, known) ?? `It takes ${known.join(", ")}.`);
      throw new InputError(`${mode.name} has no parameter ${flag}. ${hint}`);
    }
    Object.assign(settings, mode.options.find((option) => option.flag === flag)?.read(text, settings));
  }
  const missing = mode.options.find(({ flag, required }) => required && !query.has(flag));
  if (missing !== undefined) throw new InputError(`${mode.name} needs the parameter ${missing.flag}.`);
  return settings;
}

function inputsOf(mode: Mode, parts: readonly Part[]): Pick<JobRequest, "logs" | "sideFiles" | "change"> {
  const logs = parts.filter(({ field }) => field === undefined || field === "log").map(({ content }) => content);
  const repeatable = ["log", ...(mode.takesChange ? ["change"] : [])];
  const change = parts
    .filter(({ field }) => field === "change")
    .map(({ filename, content }) => ({ name: filename || "change", content }));
  const sideFiles: JobRequest["sideFiles"] = {};
  for (const { field, content } of parts) {
    const name = mode.sideFiles.find((candidate) => candidate === field);
    if (name !== undefined) sideFiles[name] = content;
    else if (field !== undefined && !repeatable.includes(field))
      throw new InputError(
        `${mode.name} has no part named ${field}. It takes ${[...repeatable, ...mode.sideFiles].join(", ")}.`,
      );
  }
  const missing =
    mode.reads !== undefined && !mode.logIsOptional && logs.length === 0
      ? "log"
      : mode.sideFiles.find((name) => SIDE_FILES[name].required && sideFiles[name] === undefined);
  if (missing !== undefined) throw new InputError(`${mode.name} needs a multipart body with a part named ${missing}.`);
  return { logs, sideFiles, change };
}

/** The job that a request asks for. `others` are the query parameters that the route reads itself. */
export async function jobOfRequest(
  context: Context<App>,
  mode: Mode,
  parts: readonly Part[],
  files: readonly OutputFile[],
  others: readonly string[],
): Promise<Job> {
  const query = new URL(context.req.url).searchParams;
  const settings = settingsOf(mode, query, others);
  const inputs = inputsOf(mode, parts);
  const lease = context.get("lease");
  if (mode.takesChange) await rateLimitLarge(context);
  const size = parts.reduce((sum, part) => sum + part.size, 0);
  const changeSize = parts.reduce((sum, part) => sum + (part.field === "change" ? part.size : 0), 0);
  lease.hold(Math.min(MAX_WORK_BYTES, MIN_WORK_BYTES + WORK_FOR_A_BYTE * size) + WORK_FOR_A_BYTE * changeSize);
  const open = (stored: StoredCatalog): Catalog => {
    if (mode.readsWholeCatalog) lease.hold((mode.takesChange ? 2 : 1) * DECODED_FOR_A_BYTE * stored.bytes.length);
    return stored.open();
  };
  const named = async (parameter: string): Promise<Catalog | undefined> => {
    const name = query.get(parameter);
    return name === null ? undefined : open(await chosenCatalog(context, name));
  };
  const job = new Job({
    ...inputs,
    catalog: await named("catalog"),
    to: await named("to"),
    settings,
    files,
    loadBundled: async (release) => open(await readBundled(context.env.STORE, release)),
    hold: (bytes) => lease.hold(bytes),
  });
  if (context.get("hasWrongToken")) job.warn(WRONG_TOKEN);
  for (const flag of new Set(query.keys())) {
    const option = mode.options.find((candidate) => candidate.flag === flag);
    const values = query.getAll(flag);
    // For a repeated option the last value wins. For any other repeated parameter the first does.
    const warning = option?.repeats ? undefined : overrideWarning(flag, values, values.at(option ? -1 : 0));
    if (warning !== undefined) job.warn(warning);
  }
  return job;
}
