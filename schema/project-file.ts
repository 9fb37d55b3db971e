// Reads a .sqlproj, which is an MSBuild file, as far as it says which scripts make the schema.

import { SaxesParser } from "saxes";
import { InputError } from "../metadata/errors.ts";

/** One step of a project's list of files. Its patterns are relative to the project, and may hold `*`, `?` and `**`. */
export interface ProjectItem {
  readonly type: string;
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly remove: readonly string[];
}

export interface ProjectFile {
  /** An SDK-style project builds every script in its folder unless told otherwise. An older one lists them. */
  readonly isSdk: boolean;
  readonly items: readonly ProjectItem[];
  readonly warnings: readonly string[];
}

const SDK_DEFAULT: ProjectItem = { type: "Build", include: ["**/*.sql"], exclude: ["bin/**", "obj/**"], remove: [] };
const FILE_ITEMS = /^(Build|None|PreDeploy|PostDeploy)$/;
const REFERENCE = /^(Project|Artifact)Reference$/;
const NAMES_DATABASE = /^Database(SqlCmdVariable|VariableLiteralValue)$/;
const OWN_FOLDER = /^\$\((MSBuildProjectDirectory|MSBuildThisFileDirectory|ProjectDir)\)[\\/]?/i;

/** A list has semicolons between its paths, and writes a special character as `%28`. */
const patternsIn = (list: string): string[] =>
  list
    .split(";")
    .map((path) =>
      path
        .trim()
        .replace(OWN_FOLDER, "")
        .replace(/%[0-7][\da-f]/gi, decodeURIComponent),
    )
    .filter(Boolean);

export function readProjectFile(name: string, text: string): ProjectFile {
  const items: ProjectItem[] = [];
  const warnings = new Set<string>();
  const open: { name: string; attributes: Record<string, string> }[] = [];
  /** The references that name no database, and so add their objects to this one. */
  const composites = new Set<object | undefined>();
  let isSdk = false;
  let hasDefaults = true;
  const properties = new Map<string, string>();
  const expand = (value = ""): string =>
    value.replace(/\$\((\w+)\)/g, (whole, key: string) => properties.get(key.toLowerCase()) ?? whole);
  const parser = new SaxesParser({ xmlns: false } as const);
  parser.on("opentag", (tag) => {
    const { Sdk, Project } = tag.attributes;
    if (tag.name === "Import" && Sdk === undefined && !/^\$\(|Microsoft\./i.test(Project ?? ""))
      warnings.add(`${name} imports ${Project}, which is not read. Any script that it builds is left out.`);
    open.push(tag);
    isSdk ||= tag.name === "Sdk" || Sdk !== undefined;
    if (REFERENCE.test(tag.name) && !Object.keys(tag.attributes).some((key) => NAMES_DATABASE.test(key)))
      composites.add(tag);
    // Only the items of the project itself count, and not those of a target that it may run.
    if (!FILE_ITEMS.test(tag.name) || open.some((outer) => outer.name === "Target")) return;
    const paths = (attribute: string): string[] => patternsIn(expand(tag.attributes[attribute]));
    items.push({ type: tag.name, include: paths("Include"), exclude: paths("Exclude"), remove: paths("Remove") });
    if (tag.name === "Build" && open.some(({ attributes }) => attributes.Condition))
      warnings.add(`${name} builds some scripts only under a condition, which is taken to hold.`);
  });
  parser.on("text", (value) => {
    const tag = open.at(-1)?.name ?? "";
    if (open.at(-2)?.name === "PropertyGroup") properties.set(tag.toLowerCase(), expand(value.trim()));
    if (/^EnableDefault(Sql)?Items$/.test(tag)) hasDefaults = value.trim().toLowerCase() !== "false";
    if (NAMES_DATABASE.test(tag) && value.trim() !== "") composites.delete(open.at(-2));
  });
  parser.on("closetag", (tag) => {
    const path = tag.attributes.Include ?? "";
    if (composites.has(open.pop()) && /\.(sqlproj|dacpac)$/i.test(path))
      warnings.add(
        `${name} takes more objects from ${path}, and they are left out. Give catalog compile both projects.`,
      );
  });
  try {
    parser.write(text.trimStart()).close();
  } catch (error) {
    throw new InputError(`${name} is not a valid project file: ${(error as Error).message}`);
  }
  return { isSdk, items: isSdk && hasDefaults ? [SDK_DEFAULT, ...items] : items, warnings: [...warnings] };
}
