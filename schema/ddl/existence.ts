import { columnOf, keyOf, type ObjectState, type Schema } from "./schema.ts";

/** `sure` is false where the answer rests on an object that no script has made yet. */
export interface GuardValue {
  readonly holds: boolean;
  readonly sure: boolean;
}

export const surely = (holds: boolean): GuardValue => ({ holds, sure: true });

export function exists(schema: Schema, name: string | undefined, column?: string): GuardValue | undefined {
  if (name === undefined || /#|^(sys|information_schema)\./i.test(name)) return undefined;
  const key = keyOf(name);
  const object = schema.find(key);
  if (object !== undefined && column !== undefined)
    return object.kind === "table" ? surely(columnOf(object, keyOf(column)) !== undefined) : undefined;
  const constraint = schema.findConstraint(key.slice(key.indexOf(".") + 1));
  if (object !== undefined || typeof constraint === "object") return surely(true);
  return { holds: false, sure: schema.hasSeen(key) || constraint === "gone" };
}

/** The codes of `sys.objects.type`. Any of a kind's codes is taken to fit. */
const TYPE_CODES: Record<ObjectState["kind"], readonly string[]> = {
  table: ["u"],
  view: ["v"],
  function: ["fn", "if", "tf", "fs", "ft", "af"],
  procedure: ["p", "pc"],
  trigger: ["tr", "ta"],
  synonym: ["sn"],
};

/** Whether an object exists and, if codes are given, is of one of those types. */
export function existsAs(
  schema: Schema,
  name: string | undefined,
  codes: readonly string[] | undefined,
): GuardValue | undefined {
  const object = schema.find(keyOf(name ?? ""));
  const other = object !== undefined && codes?.every((code) => !TYPE_CODES[object.kind].includes(code));
  return other ? surely(false) : exists(schema, name);
}
