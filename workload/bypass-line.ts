import type { Role } from "../analysis/bound.ts";
import type { Usage } from "../analysis/roles.ts";
import { intern } from "../grammar/text.ts";
import type { Column } from "../metadata/catalog.ts";
import { encodeField } from "./line-fields.ts";

/** How a line writes each column that has been written before, in each role. */
const attributes = new WeakMap<Column, Record<Role, string>>();

function attributesOf(column: Column): Record<Role, string> {
  const name = `,${encodeField(column.owner.name.toUpperCase())}:${encodeField(column.name.toUpperCase())}`;
  const texts = { S: intern(`${name}(S)`), W: intern(`${name}(W)`), F: intern(`${name}(F)`) };
  attributes.set(column, texts);
  return texts;
}

function lineOf({ aggregate, columns, functionsAt, scalarFunctions }: Usage): string {
  const parts = [aggregate ? ",1" : ",0"];
  for (const { column, role } of columns) {
    const texts = attributes.get(column) ?? attributesOf(column);
    parts.push(role === "S" ? texts.S : role === "W" ? texts.W : texts.F);
  }
  if (scalarFunctions.length > 0)
    parts.splice(functionsAt + 1, 0, scalarFunctions.map(({ name }) => `,${encodeField(name.toUpperCase())}`).join(""));
  parts.push(",$$");
  return parts.join("");
}

export function bypassLine(rows: number | undefined, usage: Usage): string {
  usage.line ??= lineOf(usage);
  return (rows ?? 1) + usage.line;
}
