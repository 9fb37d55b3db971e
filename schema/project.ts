// A database project's schema is what it builds, and not the deployment scripts that lie beside it.

import { comparePaths } from "./file-order.ts";
import { type ProjectFile, readProjectFile } from "./project-file.ts";
import { readScripts, type SchemaFile } from "./schema-file.ts";

const isProject = (name: string): boolean => /\.sqlproj$/i.test(name);

/** A path in one spelling. Projects are written on Windows, so case does not count. */
function pathKey(path: string): string {
  const parts: string[] = [];
  for (const part of path.toLowerCase().split(/[\\/]+/))
    if (part === ".." && (parts.at(-1) ?? "..") !== "..") parts.pop();
    else if (part !== ".") parts.push(part);
  return parts.join("/");
}

const folderOf = (path: string): string => path.replace(/[^\\/]*$/, "");
const hasWildcard = (pattern: string): boolean => /[*?]/.test(pattern);
const WILDCARDS = new Map([
  ["**/", "(.*/)?"],
  ["**", ".*"],
  ["*", "[^/]*"],
  ["?", "[^/]"],
]);

/** Finds the files that a project's pattern stands for. `folder` is the one that the pattern is relative to. */
type FileFinder = (folder: string, pattern: string, isIncluded?: boolean) => SchemaFile[];

/** `isFlat` is set where names come without their folders, as a browser or a multipart upload may give them. */
function fileFinder(files: readonly SchemaFile[], isFlat: boolean): FileFinder {
  const byKey = new Map(files.map((file) => [pathKey(file.name), file]));
  return (folder, pattern, isIncluded = false) => {
    const whole = pathKey(folder + pattern);
    const key = isFlat && (isIncluded || !hasWildcard(pattern)) ? whole.slice(folderOf(whole).length) : whole;
    if (!hasWildcard(pattern)) return [byKey.get(key) ?? []].flat();
    const matcher = new RegExp(`^${key.replace(/\*\*\/?|\W/g, (part) => WILDCARDS.get(part) ?? `\\${part}`)}$`);
    // A wildcard does not climb out of its folder.
    return [...byKey].flatMap(([path, file]) =>
      matcher.test(path) && path.startsWith("..") === key.startsWith("..") ? file : [],
    );
  };
}

/** The deployment scripts, and the files that they pull in with `:r`. */
async function withIncluded(scripts: readonly SchemaFile[], findFiles: FileFinder): Promise<Set<SchemaFile>> {
  const files = new Set(scripts);
  for (const file of files)
    for (const { name, text } of await readScripts([file], []))
      for (const [, quoted, bare = ""] of text.matchAll(/^[ \t]*:r[ \t]+(?:"([^"\n]+)"|(\S+))/gim))
        for (const included of findFiles(folderOf(name), quoted ?? bare)) files.add(included);
  return files;
}

async function builtBy(
  name: string,
  project: ProjectFile,
  findFiles: FileFinder,
  warnings: string[],
): Promise<SchemaFile[]> {
  const find = (patterns: readonly string[], isIncluded = false): SchemaFile[] =>
    patterns.flatMap((pattern) => findFiles(folderOf(name), pattern, isIncluded));
  const lists = new Map<string, Set<SchemaFile>>();
  for (const { type, include, exclude, remove } of project.items) {
    const list = lists.get(type) ?? new Set();
    const excluded = new Set(find(exclude));
    for (const file of find(include, type === "Build")) if (!excluded.has(file)) list.add(file);
    for (const file of find(remove)) list.delete(file);
    lists.set(type, list);
    for (const path of type === "Build" ? include : [])
      if ((!hasWildcard(path) || /[$@]\(/.test(path)) && find([path]).length === 0)
        warnings.push(`${name} builds ${path}, which is missing, so its objects are left out.`);
  }
  const listed = (type: string): SchemaFile[] => [...(lists.get(type) ?? [])];
  if (!project.isSdk) return listed("Build");
  const deployed = await withIncluded([...listed("PreDeploy"), ...listed("PostDeploy")], findFiles);
  return listed("Build").filter((file) => !deployed.has(file) && !lists.get("None")?.has(file));
}

/**
 * Leaves out the projects among some files, and the files in their folders that they do not build. `filesAt` gives the
 * scripts at a path outside a project's folder, where the host can look there.
 */
export async function builtFiles(
  files: readonly SchemaFile[],
  warnings: string[],
  filesAt: (path: string) => SchemaFile[] = () => [],
): Promise<readonly SchemaFile[]> {
  const projects = await readScripts(
    files.filter(({ name }) => isProject(name)),
    warnings,
  );
  if (projects.length === 0) return files;
  if (projects.length > 1)
    warnings.push(`The projects ${projects.map(({ name }) => name).join(", ")} are read as one database.`);
  const scripts = files.filter(({ name }) => !isProject(name));
  const isFlat = files.every(({ name }) => folderOf(name) === "");
  const built = new Map<string, SchemaFile>();
  for (const { name, text } of projects) {
    const project = readProjectFile(name, text);
    warnings.push(...project.warnings);
    const outside = project.items
      .flatMap(({ type, include }) => (type === "Build" ? include.filter((path) => path.startsWith("..")) : []))
      .flatMap((path) => filesAt(folderOf(name) + path.replaceAll("\\", "/").replace(/[^/]*[*?].*/, "")));
    const findFiles = fileFinder([...outside, ...scripts], isFlat && outside.length === 0);
    for (const file of await builtBy(name, project, findFiles, warnings)) built.set(pathKey(file.name), file);
  }
  const folders = projects.map(({ name }) => pathKey(folderOf(name)));
  const others = scripts.filter(
    ({ name }) => !built.has(pathKey(name)) && !folders.some((folder) => pathKey(name).startsWith(folder)),
  );
  return [...built.values(), ...others].sort((a, b) => comparePaths(a.name, b.name));
}
