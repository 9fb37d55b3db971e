import { type Parsed, tokensIn } from "./parse.ts";
import type { Statement } from "./statement-tree.ts";
import { words } from "./text.ts";
import type { Token } from "./tokens.ts";
import type { Span } from "./tree.ts";

/** The first words of all that CREATE, ALTER and DROP can be applied to, beside what the grammar reads itself. */
const THINGS =
  words(`aggregate application assembly asymmetric authorization availability broker certificate column contract
  counter credential cryptographic database default endpoint event external federation fulltext index json login master materialized
  message partition queue remote resource role route rule schema search security selective sensitivity sequence server service
  signature spatial statistics symmetric user vector workload xml primary`);

/** What may follow a table's name in an ALTER TABLE that changes neither columns nor constraints. */
const TABLE_ACTIONS = words("with check nocheck enable disable switch set rebuild split merge alter add drop");

/** The grammar passes over unknown words in a definition, so this finds the typo in a change such as `DROP TABEL t`. */
export function misspeltWord(statement: Statement, parsed: Parsed): Token | undefined {
  const tokens = tokensIn(parsed, statement);
  if (statement.kind === "alter-table" && tokens[1]?.key === "table") {
    const { alteration, path } = statement;
    const after = (name: Span | undefined): Token[] => tokens.filter(({ start }) => start >= (name?.end ?? 0));
    if (alteration?.kind === "drop") {
      const [next] = after(alteration.parts.at(-1)?.name);
      return next === undefined || /^(with|for|system_time|;)$/.test(next.key || next.text) ? undefined : next;
    }
    const [action, object] = after(path.at(-1));
    const isKnown =
      action?.key === "alter"
        ? /^(column|index|constraint)$/.test(object?.key ?? "")
        : TABLE_ACTIONS.has(action?.key ?? "");
    return alteration !== undefined || isKnown ? undefined : (action ?? tokens.at(-1));
  }
  const isDefinition = statement.kind === "other" && /^(create|alter|drop)$/.test(statement.verb);
  return isDefinition && !THINGS.has(tokens[1]?.key ?? "") ? (tokens[1] ?? tokens[0]) : undefined;
}
