import { type Alteration, type DroppedPart, FULL_TEXT_INDEX, type TableDefinition } from "../definition-tree.ts";
import type { Statement } from "../statement-tree.ts";
import * as T from "../tokens.ts";
import { K, Token } from "../tokens.ts";
import { lastOf, type Name, type Path } from "../tree.ts";
import type { Rule } from "./base.ts";
import { ColumnRules } from "./columns.ts";
import { triggerSwitch } from "./commands.ts";
import { needsIn } from "./needs.ts";

const INDEX_KINDS = /^(unique|clustered|nonclustered|columnstore|primary|selective|xml|spatial|fulltext|vector|json)$/;
const DROPPED_OBJECTS = /^(table|view|function|proc|procedure|trigger|synonym|type|aggregate|sequence)$/;

/** A table has at most one full-text index and one period, and neither has a name. These stand in. */
const standIn = (text: string, { start, end }: Name): Name => new Token(T.Identifier, start, end, text, text);

/** The table that `HISTORY_TABLE = schema.name` names among some options. */
function historyIn(options: readonly Token[]): Path | undefined {
  const at = options.findIndex(({ key }) => key === "history_table");
  if (at < 0) return undefined;
  const end = options.findIndex(
    ({ tokenType }, index) => index > at && (tokenType === T.Comma || tokenType === T.RParen),
  );
  const path = options.slice(at + 2, end).filter((token) => T.is(token, T.Name));
  return path.length > 0 ? path : undefined;
}

/** CREATE, ALTER and DROP of tables and indexes. */
export abstract class TableRules extends ColumnRules {
  protected readonly createTable: Rule<Statement> = this.rule("createTable", () => {
    this.accept(0, K.EXTERNAL);
    const { start } = this.take(K.TABLE);
    const path = this.SUBRULE(this.path);
    const named = this.peek(0);
    const elements = this.OPTION1(() => this.SUBRULE(this.tableBody));
    const clone = this.when(3, this.atWord(/^clone$/, 2), () => {
      this.passOver(() => !this.at(K.OF, 0), 8);
      return this.SUBRULE1(this.path);
    });
    const first = this.peek(1);
    const atQuery = (): boolean => this.at(K.AS) && (this.at(K.SELECT, 2) || this.at(K.WITH, 2) || this.opensQuery(2));
    const words = this.passOver(() => !atQuery() && this.withinStatement());
    const options = this.takenSince(first);
    const query = this.clause(2, K.AS, () => this.SUBRULE(this.fullQuery));
    return this.ACTION(() => {
      const form = words.find(
        ({ key }, at) => words[at - 1]?.tokenType === K.AS && /^(node|edge|filetable)$/.test(key),
      );
      if ((elements ?? query ?? form ?? clone) === undefined) this.unexpected("", [T.LParen]);
      return {
        kind: "create-table",
        start,
        end: this.end,
        path,
        columns: elements?.columns ?? [],
        constraints: [
          ...(elements?.constraints ?? []),
          ...(query ? [] : needsIn(this.takenSince(named), standIn("partitioning", named))),
        ],
        form: form?.key as TableDefinition["form"],
        query,
        clone,
        history: historyIn(options),
      };
    });
  });

  /** The list of ALTER TABLE … DROP. In `DROP COLUMN a, b, CONSTRAINT c`, each keyword holds until the next. */
  private readonly droppedParts: Rule<Alteration> = this.rule("droppedParts", () => {
    this.take(K.DROP);
    let what: DroppedPart["what"] = "constraint";
    let ifExists = false;
    const parts = this.list((): DroppedPart => {
      this.when(0, this.atWord(/^(column|constraint|index)$/), () => {
        what = this.oneOf(0, K.CONSTRAINT, K.INDEX, T.Name).key === "column" ? "column" : "constraint";
        ifExists = false;
      });
      ifExists = this.SUBRULE(this.ifExists) || ifExists;
      const name = this.take(T.Name, 1);
      const ofPeriod = this.at(K.SYSTEM_TIME, 2);
      this.passOver(() => !this.at(T.Comma) && this.withinStatement());
      return ofPeriod ? { what: "constraint", name: standIn("period", name), ifExists } : { what, name, ifExists };
    });
    return { kind: "drop", parts };
  });

  private readonly alterColumn: Rule<Alteration> = this.rule("alterColumn", () => {
    this.takeAll(K.ALTER, T.Name);
    return this.choose<Alteration>(0, [
      {
        GATE: () => this.at(K.ADD, 2) || this.at(K.DROP, 2),
        ALT: () => {
          const column = this.take(T.Name, 1);
          const added = this.oneOf(1, K.ADD, K.DROP).tokenType === K.ADD;
          const { key } = this.take(T.Anything);
          this.SUBRULE(this.remainder);
          return { kind: "trait", column, trait: key === "rowguidcol" ? "rowguid" : key, added };
        },
      },
      { ALT: () => ({ kind: "retype", column: this.SUBRULE(this.columnDefinition, { ARGS: [[]] }) }) },
    ]);
  });

  protected readonly alterTable: Rule<Statement> = this.rule("alterTable", () => {
    const { start } = this.take(K.TABLE);
    const path = this.SUBRULE(this.path);
    this.clause(0, K.WITH, () => this.oneOf(1, K.CHECK, T.Name));
    const alteration = this.choose<Alteration | undefined>(0, [
      {
        GATE: () => this.at(K.ADD) && !this.at(T.LParen, 2),
        ALT: () => {
          this.take(K.ADD);
          const first = this.peek(0);
          const elements = this.SUBRULE(this.tableElements);
          this.ACTION(() =>
            elements.constraints.push(...needsIn(this.takenSince(first), elements.constraints[0]?.name)),
          );
          return { kind: "add", ...elements };
        },
      },
      { GATE: () => this.at(K.DROP), ALT: () => this.SUBRULE(this.droppedParts) },
      { GATE: () => this.at(K.ALTER) && this.atWord(/^column$/, 2), ALT: () => this.SUBRULE(this.alterColumn) },
      this.alternative(T.Anything, (first) => {
        this.SUBRULE(this.remainder);
        const options = this.takenSince(first);
        if (!options.some(({ key }) => key === "system_versioning")) return triggerSwitch(options);
        return { kind: "versioning", history: historyIn(options) };
      }),
    ]);
    return { kind: "alter-table", start, end: this.end, path, alteration };
  });

  /** Whether the words at a distance say that an index or statistics follow. */
  protected atIndex(distance: number): boolean {
    let at = distance;
    while (this.atWord(INDEX_KINDS, at)) at++;
    return this.at(K.INDEX, at) || this.atWord(/^statistics$/, at);
  }

  protected readonly createIndex: Rule<Statement> = this.rule("createIndex", () => {
    const first = this.oneOf(0, K.INDEX, K.UNIQUE, K.PRIMARY, T.Name);
    const words = this.passOver(() => !this.at(K.ON) && this.withinStatement());
    this.take(K.ON);
    const path = this.SUBRULE(this.path);
    const table = this.peek(0);
    const indexed = this.SUBRULE(this.indexed);
    this.SUBRULE(this.remainder);
    const name = first.key === "fulltext" ? standIn(FULL_TEXT_INDEX, first) : words.at(-1);
    const options = this.takenSince(table);
    const replaces = options.some(({ key }, at) => key === "drop_existing" && options[at + 2]?.key !== "off");
    const alteration: Alteration = {
      kind: "add",
      columns: [],
      constraints: [{ kind: "index", name, ...indexed, replaces }, ...needsIn(options, name)],
    };
    return { kind: "alter-table", start: first.start, end: this.end, path, alteration };
  });

  /** `DROP INDEX i ON t, u.j`: an alteration of each table. */
  private readonly dropIndexes: Rule<Statement> = this.rule("dropIndexes", () => {
    const { start } = this.peek(0);
    const first = this.oneOf(3, K.INDEX, T.Name);
    this.accept(0, K.INDEX);
    const ifExists = this.SUBRULE(this.ifExists);
    const body = this.list((): Statement => {
      const named = this.OPTION1(() => this.SUBRULE(this.path));
      const table = this.clause(2, K.ON, () => this.SUBRULE1(this.path));
      this.passOver(() => !this.at(T.Comma) && this.withinStatement());
      return this.ACTION(() => {
        const path = table ?? named?.slice(0, -1) ?? [];
        if (path.length === 0) this.unexpected("", [K.ON]);
        const name = named === undefined ? standIn(FULL_TEXT_INDEX, first) : lastOf(named);
        const alteration: Alteration = { kind: "drop", parts: [{ what: "constraint", name, ifExists }] };
        return { kind: "alter-table", start, end: this.end, path, alteration };
      });
    });
    return { kind: "block", word: "begin", start, end: this.end, value: undefined, body };
  });

  protected readonly drop: Rule<Statement> = this.rule("drop", () => {
    const verb = this.take(K.DROP);
    return this.choose<Statement>(0, [
      { GATE: () => this.atIndex(1), ALT: () => this.SUBRULE(this.dropIndexes) },
      {
        GATE: () => this.atWord(DROPPED_OBJECTS, this.at(K.EXTERNAL) ? 2 : 1),
        ALT: () => {
          this.accept(0, K.EXTERNAL);
          const what = this.oneOf(1, K.TABLE, K.VIEW, K.FUNCTION, T.Name).key;
          const ifExists = this.SUBRULE(this.ifExists);
          const paths = this.list(() => this.SUBRULE(this.path));
          const isDdlTrigger = what === "trigger" && this.at(K.ON);
          this.when(1, isDdlTrigger, () => this.SUBRULE(this.remainder));
          return { kind: "drop", start: verb.start, end: this.end, what, ifExists, paths, isDdlTrigger };
        },
      },
      this.alternative(T.Anything, () => {
        this.SUBRULE1(this.remainder);
        return this.other(verb);
      }),
    ]);
  });

  protected readonly truncate: Rule<Statement> = this.rule("truncate", () => {
    const { start } = this.take(K.TRUNCATE);
    this.take(K.TABLE);
    const path = this.SUBRULE(this.path);
    this.when(0, this.at(T.LParen, 2), () => {
      this.take(K.WITH);
      this.SUBRULE(this.anyParentheses);
    });
    return { kind: "truncate", start, end: this.end, path };
  });
}
