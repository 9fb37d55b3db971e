import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { constants } from "node:os";
import { dirname, resolve } from "node:path";
import { InputError } from "../metadata/errors.ts";
import { attempt, borrowBytes } from "./files.ts";
import { clearProgress } from "./terminal.ts";

interface OutputTarget {
  readonly path: string;
  /** Where the output is written until the run has succeeded. A device such as /dev/null is written directly. */
  readonly draft: string | undefined;
  /** The permissions of the file that it replaces. */
  readonly mode?: number | undefined;
  descriptor?: number;
}

function statInput(path: string): Stats | undefined {
  return path === "-" ? fstatSync(0) : statSync(path, { throwIfNoEntry: false });
}

function findTarget(path: string, inputs: readonly string[]): OutputTarget {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing !== undefined && !existing.isFile()) return { path, draft: undefined, descriptor: openSync(path, "w") };
  if (
    existing !== undefined &&
    inputs.map(statInput).some((input) => input?.ino === existing.ino && input.dev === existing.dev)
  ) {
    throw new InputError(
      `${path} is an input of this run, and would be overwritten. Choose another place for the output.`,
    );
  }
  mkdirSync(dirname(path), { recursive: true });
  const real = existing === undefined ? path : realpathSync(path);
  const draft = `${real}.${process.pid}.part`;
  // A place that cannot be written to is refused before the run, and not after it.
  writeFileSync(draft, "");
  rmSync(draft);
  return { path: real, draft, mode: existing?.mode };
}

const drafts = new Set<string>();

/**
 * Removes the drafts however the process ends. A signal handler cannot run while JavaScript computes, so the handlers
 * are installed only with the first draft, and until then Ctrl-C stops any work at once.
 */
function removeAtExit(draft: string): void {
  if (drafts.add(draft).size > 1) return;
  process.once("exit", () => {
    for (const path of drafts) rmSync(path, { force: true });
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const)
    process.once(signal, () => {
      clearProgress();
      process.exit(128 + constants.signals[signal]);
    });
}

function descriptorOf(target: OutputTarget): number {
  if (target.descriptor !== undefined) return target.descriptor;
  const draft = target.draft as string;
  removeAtExit(draft);
  target.descriptor = openSync(draft, "w", target.mode);
  return target.descriptor;
}

/** Files that replace their earlier versions only when the whole run has succeeded. */
export class OutputFiles<Name extends string> {
  private readonly targets = new Map<Name, OutputTarget>();

  constructor(paths: ReadonlyMap<Name, string>, inputs: readonly string[]) {
    for (const [name, path] of paths) {
      const shared = [...this.targets].find(
        ([, target]) => target.draft !== undefined && resolve(target.path) === resolve(path),
      );
      if (shared !== undefined) throw new InputError(`${shared[0]} and ${name} cannot both be written to ${path}.`);
      const target = attempt(`write ${path}`, () => findTarget(path, inputs));
      this.targets.set(name, target);
    }
  }

  write(name: Name, text: string): void {
    const target = this.targets.get(name);
    if (target === undefined || text === "") return;
    attempt(`write ${target.path}`, () => writeFileSync(descriptorOf(target), borrowBytes(text)));
  }

  commit(): void {
    // Closing can fail too, so no file is replaced until all are closed.
    for (const target of this.targets.values()) attempt(`write ${target.path}`, () => closeSync(descriptorOf(target)));
    for (const { path, draft } of this.targets.values())
      if (draft !== undefined) attempt(`write ${path}`, () => renameSync(draft, path));
  }
}
