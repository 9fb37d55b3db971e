import * as z from "zod/mini";
import { InputError } from "./errors.ts";

export interface StoredForm<Document> {
  readonly what: string;
  readonly format: string;
  readonly version: number;
  readonly schema: z.ZodMiniType<Document>;
}

const envelope = z.object({ format: z.string(), version: z.number() });

/** Checks a stored document from outside: its format, its version, then its shape. */
export function validate<Document>(json: unknown, { what, format, version, schema }: StoredForm<Document>): Document {
  const head = envelope.safeParse(json).data;
  if (head?.format !== format) throw new InputError(`This is not ${what}: its "format" must be "${format}".`);
  if (head.version > version)
    throw new InputError(`This is ${what} of format version ${head.version}. Upgrade AutoParse to open it.`);
  return checkShape(json, what, schema, []);
}

/** `path` is where the value lies in its document. */
export function checkShape<Value>(
  json: unknown,
  what: string,
  schema: z.ZodMiniType<Value>,
  path: readonly (string | number)[],
): Value {
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const why =
    issue !== undefined && "expected" in issue
      ? `should be of type ${issue.expected}`
      : `is ${issue?.code.replace("_", " ")}`;
  throw new InputError(`This is not valid as ${what}: ${[...path, ...(issue?.path ?? [])].join(".")} ${why}.`);
}
