import type { ConstraintDefinition } from "../definition-tree.ts";
import { is, K, LParen, Name as NameToken, RParen, type Token } from "../tokens.ts";
import type { Name } from "../tree.ts";

/** The columns in the `ON scheme (column)` and `TYPE COLUMN column` among some options, as a need that goes by a name. */
export function needsIn(options: readonly Token[], name: Name | undefined): ConstraintDefinition[] {
  const columns = options.filter((token, at) => {
    const typeAt = (distance: number): unknown => options[at + distance]?.tokenType;
    const partitions = typeAt(-3) === K.ON && typeAt(-1) === LParen && typeAt(1) === RParen;
    return is(token, NameToken) && (partitions || (typeAt(-2) === K.TYPE && options[at - 1]?.key === "column"));
  });
  return columns.length === 0 ? [] : [{ kind: "need", name, columns }];
}
