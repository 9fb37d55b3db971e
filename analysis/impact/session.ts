import { plural } from "../../grammar/text.ts";
import type { Judged } from "../bound.ts";
import { type Misfit, tokensOf } from "./misfits.ts";

/** What the earlier statements of an entry or a body have set up for the later ones. */
export class Session {
  /** How many columns each cursor has, where that is known. */
  private readonly cursors = new Map<string, number | undefined>();

  follow({ node, rows, text }: Judged): Misfit[] {
    if (!("kind" in node)) return [];
    if (node.kind === "cursor") this.cursors.set(node.name.key, rows?.open ? undefined : rows?.columns.length);
    return node.kind === "other" && node.verb === "fetch" ? this.fetch(text) : [];
  }

  private fetch(text: string): Misfit[] {
    const tokens = tokensOf(text);
    const into = tokens.findIndex(({ key }) => key === "into");
    const cursor = tokens[into - 1];
    const width = cursor && this.cursors.get(cursor.key);
    const count = tokens.slice(into).filter(({ key }) => key.startsWith("@")).length;
    if (width === undefined || width === count) return [];
    const reason = `The cursor ${cursor?.text} has ${plural(width, "column")}, but FETCH has ${plural(count, "variable")}.`;
    return [[`fetch ${width - count}`, reason]];
  }
}
