import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { didYouMean } from "../grammar/text.ts";
import { readAllText } from "../logs/input/decode.ts";
import { InputError, parseJson } from "../metadata/errors.ts";
import { bundledName } from "../metadata/releases.ts";
import { openFile } from "./files.ts";

const DEFAULT_FILE = "autoparse.config.json";
const KEYS = ["catalog", "rows", "out", "result", "yield", "count", "tables", "columns"] as const;

export type Config = Partial<Record<(typeof KEYS)[number], string>>;

/** Reads the config file. Its paths are relative to the file itself. */
export async function readConfig(chosen: string | undefined): Promise<Config> {
  if (chosen === undefined && !existsSync(DEFAULT_FILE)) return {};
  const path = chosen ?? DEFAULT_FILE;
  const text = await readAllText(openFile(path));
  const json = parseJson(text, path);
  if (typeof json !== "object" || json === null || Array.isArray(json))
    throw new InputError(`${path} must hold a JSON object.`);
  const config: Config = {};
  for (const [name, value] of Object.entries(json)) {
    const key = KEYS.find((known) => known === name);
    if (key === undefined)
      throw new InputError(
        `${path} has the unknown key "${name}". ${didYouMean(name, KEYS) ?? `The keys are ${KEYS.join(", ")}.`}`,
      );
    if (typeof value !== "string" || value === "")
      throw new InputError(`In ${path}, "${key}" must be a path or a name.`);
    config[key] = key === "catalog" && bundledName(value) !== undefined ? value : resolve(dirname(path), value);
  }
  return config;
}
