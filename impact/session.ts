import type { BoundStatement, WriteUse } from "../analysis/bound.ts";
import { objectKey } from "../analysis/paths.ts";
import type { Fetch, SetOption } from "../grammar/statement-tree.ts";
import { plural } from "../grammar/text.ts";
import type { Path } from "../grammar/tree.ts";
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

  follow({ node, rows, writes }: BoundStatement): Misfit[] {
    if (!("kind" in node)) return [];
    if (node.kind === "cursor") this.cursors.set(node.name.key, rows?.open ? undefined : rows?.columns.length);
    if (node.kind === "option" && node.table !== undefined) return this.setIdentityInsert(node, node.table);
    if (node.kind === "fetch") return this.fetch(node);
    // A bulk load has its own switch for identities.
    return node.kind === "insert" && node.isBulk ? [] : writes.flatMap((write) => this.identities(write));
  }

  private setIdentityInsert({ words }: SetOption, path: Path): Misfit[] {
    this.insertsIdentity = words.at(-1)?.key === "on";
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

  private fetch({ cursor, into }: Fetch): Misfit[] {
    const width = this.cursors.get(cursor.key);
    const count = into.length;
    if (width === undefined || count === 0 || width === count) return [];
    const reason = `The cursor ${cursor?.text} has ${plural(width, "column")}, but FETCH has ${plural(count, "variable")}.`;
    return [[`fetch ${width - count}`, reason]];
  }
}
