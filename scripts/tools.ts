import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "..");

/** Keeps the tools offline and quiet. */
export const QUIET = {
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
  WRANGLER_SEND_METRICS: "false",
  WRANGLER_SEND_ERROR_REPORTS: "false",
  WRANGLER_HIDE_BANNER: "true",
  ASTRO_TELEMETRY_DISABLED: "1",
};

type Tool = "wrangler" | "astro";

/** Starts an installed tool on this Node, with no shell between, so that signals and arguments reach it as they are. */
export function startTool(tool: Tool, args: readonly string[], silent = false): ChildProcess {
  const folder = join(ROOT, "node_modules", tool);
  const { bin } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as { bin: Record<Tool, string> };
  return spawn(process.execPath, [join(folder, bin[tool]), ...args], {
    cwd: ROOT,
    env: { ...process.env, ...QUIET },
    stdio: ["inherit", silent ? "ignore" : "inherit", "inherit"],
  });
}

/** If a child fails, so does this process: the child has already said why. */
async function succeed(child: ChildProcess): Promise<void> {
  const [status] = (await once(child, "exit")) as [number | null];
  if (status !== 0) process.exit(status ?? 1);
}

export function runTool(tool: Tool, args: readonly string[], silent = false): Promise<void> {
  return succeed(startTool(tool, args, silent));
}

/** Runs a script of this folder in a process of its own, since it may import what an earlier one wrote. */
export function runScript(name: string): Promise<void> {
  return succeed(spawn(process.execPath, [join(import.meta.dirname, name)], { cwd: ROOT, stdio: "inherit" }));
}
