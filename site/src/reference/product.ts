import { spawnSync } from "node:child_process";
import { resolve } from "node:path";

/** Runs the built command in the repository's root, or a folder below it, and gives what it prints. */
export function runProduct(command: string, input = "", folder = "."): { stdout: string; stderr: string } {
  const { status, stdout, stderr } = spawnSync(process.execPath, [resolve("dist/cli.js"), ...command.split(" ")], {
    input,
    cwd: folder,
    encoding: "utf8",
  });
  if (status !== 0 && !(status === 1 && command.startsWith("impact")))
    throw new Error(`The manual's command "autoparse ${command}" failed: ${stderr}`);
  return { stdout, stderr };
}

export function firstLines(text: string, count: number): string {
  const lines = text.trimEnd().split("\n");
  return [...lines.slice(0, count), ...(lines.length > count ? ["…"] : [])].join("\n");
}
