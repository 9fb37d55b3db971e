import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../metadata/errors.ts";
import { comparePaths } from "../schema/file-order.ts";
import { fileError } from "./files.ts";

const isPattern = (path: string): boolean => /[*?]|\[.+\]|\{.*,.*\}/.test(path) && !existsSync(path);

/** Splits a pattern into the folder that exists as written, such as `logs [old]/`, and the rest. */
function splitAtFolder(pattern: string): [folder: string, rest: string] {
  const path = pattern.replaceAll("\\", "/");
  const ends = [...path.matchAll(/\//g)].map(({ index }) => index + 1);
  const end = ends.findLast((at) => existsSync(path.slice(0, at))) ?? 0;
  return [path.slice(0, end), path.slice(end)];
}

async function matchesOf(pattern: string, withFolders: boolean): Promise<string[]> {
  const { glob } = await import("tinyglobby");
  const [folder, rest] = splitAtFolder(pattern);
  // Parentheses and a leading ! are plain characters in a file's name.
  const found = await glob(rest.replace(/[()]|^!/g, "\\$&"), {
    cwd: folder || ".",
    expandDirectories: false,
    // ** finds what is in the folders too, which would then be read twice.
    onlyFiles: !withFolders || rest.includes("**"),
    caseSensitiveMatch: process.platform !== "win32",
  }).catch((error: unknown) => {
    throw fileError(`read ${pattern}`, error);
  });
  if (found.length === 0) throw new InputError(`No file matches ${pattern}.`);
  return found.sort(comparePaths).map((name) => join(folder, name));
}

/** Expands the patterns that the shell left alone, as it does on Windows, each in natural order. */
export async function expandPatterns(paths: readonly string[], withFolders = false): Promise<string[]> {
  return (await Promise.all(paths.map((path) => (isPattern(path) ? matchesOf(path, withFolders) : [path])))).flat();
}
