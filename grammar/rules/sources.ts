import type { IOrAlt } from "chevrotain";
import type { TableElements } from "../definition-tree.ts";
import { words } from "../text.ts";
import * as T from "../tokens.ts";
import { K, Token } from "../tokens.ts";
import type { Aliased, ColumnDefinition, Expression, Name, Path, TableSource, With } from "../tree.ts";
import type { Write } from "../write-tree.ts";
import { NONE, type Rule } from "./base.ts";
import { ConditionRules } from "./conditions.ts";

const TABLE_HINTS = words(`nolock readuncommitted readcommitted readcommittedlock repeatableread serializable holdlock
  updlock tablock tablockx paglock rowlock xlock nowait readpast noexpand snapshot index fastfirstrow forceseek
  forcescan`);

/** The rowset functions whose arguments are not plain expressions over our tables. */
const FOREIGN_ROWSETS = words(`openrowset openquery opendatasource changetable predict vector_search
  ai_generate_chunks semantickeyphrasetable semanticsimilaritytable semanticsimilaritydetailstable`);

const WRITES = new Set([K.INSERT, K.UPDATE, K.DELETE, K.MERGE]);

/** The names in `INDEX (a, b)`, `INDEX = a` and `FORCESEEK (a (column))`. */
function hintedIndexes(tokens: readonly Token[]): Token[] {
  return tokens
    .flatMap(({ key }, at) => {
      if (key !== "index" && key !== "forceseek") return [];
      const rest = tokens.slice(at + (tokens[at + 1]?.text === "=" ? 2 : 1));
      if (rest[0]?.tokenType !== T.LParen) return tokens[at + 1]?.text === "=" ? rest.slice(0, 1) : [];
      return rest.slice(1, key === "index" ? rest.findIndex(({ tokenType }) => tokenType === T.RParen) : 2);
    })
    .filter((token) => T.is(token, T.Name));
}

/** One source of a FROM clause, with its alias and hints. */
export abstract class SourceRules extends ConditionRules {
  protected abstract readonly tableBody: Rule<TableElements>;
  protected abstract readonly write: Rule<Write, [With | undefined]>;
  protected abstract readonly tableSource: Rule<TableSource>;

  private readonly primaries: IOrAlt<TableSource>[] = [
    { ALT: () => this.SUBRULE(this.namedSource) },
    { GATE: () => this.opensQuery(), ALT: () => this.SUBRULE(this.derivedTable) },
    { GATE: () => WRITES.has(this.peek(2).tokenType), ALT: () => this.SUBRULE(this.writeTable) },
    { GATE: () => this.at(K.VALUES, 2), ALT: () => this.SUBRULE(this.valuesTable) },
    { ALT: () => this.inParentheses(() => this.SUBRULE(this.tableSource)) },
    this.alternative(T.LBrace, () => {
      this.take(T.Name);
      const inner = this.nested(() => this.SUBRULE1(this.tableSource));
      this.take(T.RBrace);
      return inner;
    }),
  ];

  protected readonly tablePrimary: Rule<TableSource> = this.rule("tablePrimary", () => this.choose(0, this.primaries));

  private readonly sourceNames: IOrAlt<Path>[] = [
    { ALT: () => this.anyPath() },
    {
      ALT: () => {
        const path = [this.take(T.Variable)];
        this.MANY(() => {
          this.take(T.Dot);
          path.push(this.take(T.Name));
        });
        return path;
      },
    },
    // SQL Server 2000 wrote system functions as `::fn_name()`.
    this.alternative(T.DoubleColon, ({ start, end }) => [
      new Token(T.Identifier, start, end, "sys", "sys"),
      this.take(T.Name, 1),
    ]),
  ];

  protected atBareHint(): boolean {
    return this.at(T.LParen) && TABLE_HINTS.has(this.peek(2).key);
  }

  private readonly tableOptions = {
    GATE: (): boolean => this.atTableOption(),
    DEF: (): void => this.SUBRULE(this.tableOption),
  };

  protected atForeignRowset(): boolean {
    return FOREIGN_ROWSETS.has(this.peek(1).key) && this.at(T.LParen, 2);
  }

  protected readonly sourceArguments: Rule<readonly Expression[], [boolean, string]> = this.rule(
    "sourceArguments",
    (foreign: boolean, name: string) =>
      this.choose<readonly Expression[]>(0, [
        {
          GATE: () => foreign,
          ALT: () => {
            this.SUBRULE(this.anyParentheses);
            this.MANY(() => {
              this.take(T.Dot);
              this.accept(0, T.Name);
            });
            return NONE;
          },
        },
        { ALT: () => this.SUBRULE(this.argumentList, { ARGS: [name] }) },
      ]),
  );

  private readonly namedSource: Rule<TableSource> = this.rule("namedSource", () => {
    const first = this.peek(1);
    const { start, key } = first;
    const foreign = this.atForeignRowset();
    const readsFile = foreign && key === "openrowset" && this.peek(3).key === "bulk";
    const path = this.choose(0, this.sourceNames);
    let args: readonly Expression[] | undefined;
    let declared: ColumnDefinition[] | undefined;
    this.when(0, this.at(T.LParen) && !this.atBareHint() && !this.at(K.SELECT, 2), () => {
      args = this.SUBRULE(this.sourceArguments, { ARGS: [foreign, path?.length === 1 ? key : ""] });
      this.when(2, this.at(T.LParen, 2), () => {
        this.take(K.WITH);
        declared = this.SUBRULE(this.tableBody).columns;
      });
    });
    const temporal = this.at(K.SYSTEM_TIME, 2);
    this.when(3, temporal, () => this.SUBRULE(this.systemTime));
    this.when(7, this.peek(2).key === "path", () => this.SUBRULE(this.forPath));
    const hasHints = this.atBareHint();
    this.when(4, hasHints, () => this.SUBRULE1(this.anyParentheses));
    const alias = this.plainAlias() ?? this.when(5, this.atAlias(), () => this.SUBRULE(this.tableAlias));
    const columnNames = this.when(6, args !== undefined && !this.opensQuery() && !this.atBareHint(), () =>
      this.SUBRULE(this.nameList),
    );
    const beforeOptions = this.peek(0);
    this.MANY2(this.tableOptions);
    const indexHints = hasHints || this.peek(0) !== beforeOptions ? hintedIndexes(this.takenSince(first)) : NONE;
    const { end } = this;
    return { kind: "named", start, end, path, args, declared, alias, columnNames, temporal, indexHints, readsFile };
  });

  /** A bare word after a table or value is its alias, unless it begins the next clause or is a label. */
  protected atAlias(): boolean {
    const type = this.peek(1).tokenType;
    if (type === K.WINDOW) return !this.at(K.AS, 3);
    if (type === K.USING || type === K.OUTPUT)
      return !this.at(T.Name, 2) && !this.at(T.LParen, 2) && !this.at(T.Variable, 2);
    return this.peek(2).tokenType !== T.Colon;
  }

  protected readonly tableAlias: Rule<Name> = this.rule("tableAlias", () => {
    this.accept(0, K.AS);
    return this.take(T.Name);
  });

  protected atTableOption(): boolean {
    const type = this.peek(1).tokenType;
    return type === K.WITH ? this.at(T.LParen, 2) : type !== T.LParen || this.atBareHint();
  }

  protected readonly tableOption: Rule<void> = this.rule("tableOption", () => {
    this.choose(0, [
      {
        ALT: () => {
          this.accept(0, K.WITH);
          this.SUBRULE(this.anyParentheses);
        },
      },
      { ALT: () => this.take(K.HOLDLOCK) },
      this.alternative(K.TABLESAMPLE, () => {
        this.accept(1, K.SYSTEM);
        this.SUBRULE1(this.anyParentheses);
        this.clause(2, K.REPEATABLE, () => this.SUBRULE2(this.anyParentheses));
      }),
    ]);
  });

  /** A graph table that SHORTEST_PATH walks. */
  private readonly forPath: Rule<void> = this.rule("forPath", () => this.takeAll(K.FOR, T.Name));

  private readonly systemTime: Rule<void> = this.rule("systemTime", () => {
    this.takeAll(K.FOR, K.SYSTEM_TIME);
    this.choose(0, [
      { ALT: () => this.take(K.ALL) },
      this.alternative(K.AS, () => {
        this.take(K.OF);
        this.value();
      }),
      {
        ALT: () => {
          this.oneOf(1, K.FROM, K.BETWEEN);
          this.value(1);
          this.oneOf(2, K.TO, K.AND);
          this.value(2);
        },
      },
      this.alternative(K.CONTAINED, () => {
        this.take(K.IN);
        this.SUBRULE(this.valueList);
      }),
    ]);
  });

  private readonly derivedAlias: Rule<Aliased> = this.rule("derivedAlias", () => {
    const alias = this.SUBRULE(this.tableAlias);
    return { alias, columnNames: this.when(0, !this.opensQuery(), () => this.SUBRULE(this.nameList)) };
  });

  private readonly derivedTable: Rule<TableSource> = this.rule("derivedTable", () => {
    const { start, query } = this.SUBRULE(this.subquery);
    this.OPTION(() => this.SUBRULE(this.forPath));
    const { alias, columnNames } = this.SUBRULE(this.derivedAlias);
    return { kind: "derived", start, end: this.end, query, alias, columnNames };
  });

  private readonly writeTable: Rule<TableSource> = this.rule("writeTable", () => {
    const { start } = this.peek(1);
    const write = this.inParentheses(() => this.SUBRULE(this.write, { ARGS: [undefined] }));
    const { alias, columnNames } = this.SUBRULE(this.derivedAlias);
    return { kind: "write", start, end: this.end, write, alias, columnNames };
  });

  protected readonly valueRows: Rule<Expression[][]> = this.rule("valueRows", () => {
    this.take(K.VALUES);
    return this.list(() => this.SUBRULE(this.valueList));
  });

  private readonly valuesTable: Rule<TableSource> = this.rule("valuesTable", () => {
    const { start } = this.peek(1);
    const rows = this.inParentheses(() => this.SUBRULE(this.valueRows));
    const { alias, columnNames } = this.SUBRULE(this.derivedAlias);
    return { kind: "values", start, end: this.end, rows, alias, columnNames };
  });
}
