import { objectKey } from "../../analysis/paths.ts";
import { sequencesIn } from "../../grammar/unparsed-text.ts";
import { keyOf, type Schema } from "./schema.ts";

// A catalog does not list sequences. One is known by its CREATE in the same scripts, or by a NEXT VALUE FOR.

export function isSequence(schema: Schema, name: string): boolean {
  const key = keyOf(name);
  if (schema.sequences.has(key) || schema.gone.has(key)) return schema.sequences.has(key);
  return [...schema.objects.values()]
    .flatMap((state) => (state?.kind === "table" ? state.constraints.map(({ expression }) => expression) : state?.sql))
    .some((text) => sequencesIn(text ?? "").some((path) => objectKey(path) === key));
}

export function addSequence(schema: Schema, name: string): void {
  schema.sequences.add(keyOf(name));
  schema.gone.delete(keyOf(name));
}

export function removeSequence(schema: Schema, name: string, fate: string): void {
  schema.sequences.delete(keyOf(name));
  schema.gone.set(keyOf(name), `The sequence ${name} ${fate}.`);
}

export function moveSequence(schema: Schema, from: string, to: string, place: string): void {
  removeSequence(schema, from, `became ${to} at ${place}`);
  addSequence(schema, to);
}
