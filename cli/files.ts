import { createReadStream, type Stats, statSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { InputError } from "../metadata/errors.ts";

const READ_SIZE = 512 * 1024;

const scratch = Buffer.allocUnsafeSlow(1024 * 1024);

/** A text in UTF-8, valid only until the next call. Fresh memory for each write costs more than the encoding does. */
export const borrowBytes = (text: string): Buffer =>
  3 * text.length > scratch.length ? Buffer.from(text) : scratch.subarray(0, scratch.write(text));

/** Turns the system's error into one that says, in words, what could not be done. */
export function fileError(action: string, error: unknown): Error {
  const { errno, message } = error as NodeJS.ErrnoException;
  if (error instanceof InputError) return error;
  return new InputError(`Cannot ${action}: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? message}.`);
}

/** Runs a file operation. `action` names it in the error, as in `read a.log`. */
export function attempt<Result>(action: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    throw fileError(action, error);
  }
}

export function statFile(path: string): Stats {
  const stats = attempt(`read ${path}`, () => statSync(path));
  if (stats.isDirectory()) throw new InputError(`Cannot read ${path}: it is a folder.`);
  return stats;
}

/** A file's bytes, or those of standard input for `-`. The file is opened when they are first asked for. */
export async function* openFile(path: string, onBytes?: (count: number) => void): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path, { highWaterMark: READ_SIZE })) {
      onBytes?.((chunk as Uint8Array).length);
      yield chunk;
    }
  } catch (error) {
    throw fileError(`read ${path === "-" ? "standard input" : path}`, error);
  }
}
