import type { BoundStatement, WriteUse } from "../analysis/bound.ts";
import { objectKey } from "../analysis/paths.ts";
import { pathAt, tokensOf } from "../grammar/scanner.ts";
import { plural } from "../grammar/text.ts";
import type { Catalog } from "../metadata/catalog.ts";
import { columnsOf, type Misfit } from "./checks.ts";

/** What the earlier statements of an entry or a body have set up for the later ones. */
export class Session {
  /** How many columns each cursor has, where that is known. */
  private readonly cursors = new Map<string, number | undefined>();
  private readonly catalog: Catalog;
  private insertsIdentity = false;

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  follow({ node, rows, text, writes }: BoundStatement): Misfit[] {
    if (!("kind" in node)) return [];
    if (node.kind === "cursor") this.cursors.set(node.name.key, rows?.open ? undefined : rows?.columns.length);
    if (node.kind === "option" && node.words[0] === "identity_insert") return this.setIdentityInsert(text);
    if (node.kind === "other") return node.verb === "fetch" ? this.fetch(text) : [];
    // A bulk load has its own switch for identities.
    return /^(insert\s+bulk|bulk\s)/i.test(text) ? [] : writes.flatMap((write) => this.identities(write));
  }

  private setIdentityInsert(text: string): Misfit[] {
    const tokens = tokensOf(text).filter((token) => token.text !== ";");
    this.insertsIdentity = tokens.at(-1)?.key === "on";
    const path = pathAt(tokens, 2);
    const table = this.catalog.find(objectKey(path));
    if (table?.columns.some(({ traits }) => traits.includes("identity")) || !this.catalog.knowsRoutines) return [];
    return [["no identity", `${table?.name ?? path.at(-1)?.text} has no identity column for IDENTITY_INSERT.`, true]];
  }

  /** An earlier entry may have set IDENTITY_INSERT, so only a column that has become an identity counts. */
  private identities({ verb, fields = [] }: WriteUse): Misfit[] {
    return (verb === "insert" && this.insertsIdentity ? [] : fields.flatMap(columnsOf))
      .filter(({ traits }) => traits.includes("identity"))
      .map(({ owner, name }) => ["identity", `${owner.name}.${name} is an identity, and cannot be written.`, true]);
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
