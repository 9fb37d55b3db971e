import type { ConstraintDefinition } from "../definition-tree.ts";
import { is, K, LParen, Name as NameToken, RParen, type Token } from "../tokens.ts";
import type { Name } from "../tree.ts";

/** Records that `name` needs the columns of any `ON scheme (column)` or `TYPE COLUMN column` among some options. */
export function needsIn(options: readonly Token[], name: Name | undefined): ConstraintDefinition[] {
  const columns = options.filter((token, at) => {
    const typeAt = (distance: number): unknown => options[at + distance]?.tokenType;
    const partitions = typeAt(-3) === K.ON && typeAt(-1) === LParen && typeAt(1) === RParen;
    return is(token, NameToken) && (partitions || (typeAt(-2) === K.TYPE && options[at - 1]?.key === "column"));
  });
  return columns.length === 0 ? [] : [{ kind: "need", name, columns }];
}
