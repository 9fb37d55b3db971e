import { CommanderError } from "commander";
import { InputError } from "../metadata/errors.ts";
import { printableLines } from "../workload/printable.ts";
import { modernise } from "./arguments.ts";
import { createProgram } from "./program.ts";
import { clearProgress, print } from "./terminal.ts";

async function run(): Promise<void> {
  // Commander writes its help and errors without waiting, so they are kept for `print`, which sees a write fail.
  const usage = { out: "", err: "" };
  const program = createProgram({
    writeOut: (text) => (usage.out += text),
    writeErr: (text) => (usage.err += text),
  });
  try {
    await program.parseAsync(modernise(process.argv.slice(2), program), { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  }
  await print(process.stdout, usage.out);
  await print(process.stderr, usage.err);
}

try {
  await run();
} catch (error) {
  process.exitCode = 2;
  clearProgress();
  const message = error instanceof InputError ? error.message : `This is a bug in AutoParse: ${String(error)}`;
  // If the message cannot be written either, the exit status still reports the failure.
  await print(process.stderr, `autoparse: ${printableLines(message)}\n`).catch(() => undefined);
}
