import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** A piece of work whose outputs depend only on its inputs. Paths are files or folders, from the root, with slashes. */
export interface BuildStep {
  readonly name: string;
  readonly inputs: readonly string[];
  /** An output that lies within an input's folder does not count as an input. */
  readonly outputs: readonly string[];
  run(): Promise<void>;
}

interface Stamp {
  readonly inputs: string;
  readonly outputs: [path: string, hash: string][];
}

/** Tools write these caches for their own use, so they are neither inputs nor outputs. */
const CACHE = /\/(node_modules|\.astro|worker-configuration\.d\.ts)$/;

/** Each file in and below the paths, with the hash of its content. */
function hashes(root: string, paths: readonly string[], except: readonly string[] = []): Stamp["outputs"] {
  return paths.flatMap((path): Stamp["outputs"] => {
    const full = join(root, path);
    const stats = except.includes(path) || CACHE.test(path) ? undefined : statSync(full, { throwIfNoEntry: false });
    if (stats?.isFile()) return [[path, createHash("sha256").update(readFileSync(full)).digest("hex")]];
    const names = stats?.isDirectory() ? readdirSync(full).sort() : [];
    return names.flatMap((name) => hashes(root, [`${path}/${name}`], except));
  });
}

function inputHash(root: string, { inputs, outputs }: BuildStep): string {
  return createHash("sha256")
    .update(JSON.stringify(hashes(root, inputs, outputs)))
    .digest("hex");
}

function readStamp(file: string): Stamp | undefined {
  try {
    return JSON.parse(readFileSync(file, "utf8")) as Stamp;
  } catch {
    return undefined;
  }
}

/** Files may have joined the outputs, as uploads do in KV, but none may be gone or changed. */
function outputsStand(root: string, step: BuildStep, { outputs }: Stamp): boolean {
  const present = new Map(hashes(root, step.outputs));
  return outputs.length > 0 && outputs.every(([path, hash]) => present.get(path) === hash);
}

/** Runs a step, unless it last ran to its end on the same inputs, and what it wrote is still there. */
export async function runIfStale(root: string, step: BuildStep): Promise<void> {
  const file = join(root, ".wrangler", "stamps", `${step.name}.json`);
  const stamp = readStamp(file);
  const inputs = inputHash(root, step);
  if (stamp?.inputs === inputs && outputsStand(root, step, stamp)) return;
  rmSync(file, { force: true });
  await step.run();
  // After an edit in mid-run, nobody knows which version the outputs hold.
  if (inputHash(root, step) !== inputs) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify({ inputs, outputs: hashes(root, step.outputs) } satisfies Stamp));
}
