import type { ConstraintDefinition, TableElements } from "../definition-tree.ts";
import * as T from "../tokens.ts";
import { K, type Token } from "../tokens.ts";
import type { ColumnDefinition, ColumnTrait, Name } from "../tree.ts";
import { listedNames, NONE, type Rule } from "./base.ts";
import { RemainderRules } from "./remainders.ts";

type Unnamed = Omit<ConstraintDefinition, "name">;

const CONSTRAINTS = new Set([K.CONSTRAINT, K.PRIMARY, K.UNIQUE, K.FOREIGN, K.CHECK, K.INDEX, K.DEFAULT]);
const INDEX_WORDS = /^(key|unique|clustered|nonclustered|columnstore|hash|order)$/;

const TRAITS: readonly (readonly [ColumnTrait, RegExp])[] = [
  ["identity", / identity /],
  ["not null", / not null /],
  ["generated", / generated always /],
  ["hidden", / (start|end) hidden /],
  ["sparse", / sparse /],
  ["column set", / column_set /],
  ["rowguid", / rowguidcol /],
];

function traitsIn(options: readonly Token[]): ColumnTrait[] {
  if (options.length === 0) return [];
  const text = ` ${options.map(({ key }) => key).join(" ")} `;
  return TRAITS.flatMap(([trait, spelling]) => (spelling.test(text) ? trait : []));
}

/** The columns, keys, constraints and indexes in the definition of a table. */
export abstract class ColumnRules extends RemainderRules {
  private readonly optionalNames: Rule<readonly Name[]> = this.rule("optionalNames", () => {
    const tokens = this.when(0, !this.opensQuery(), () => this.SUBRULE(this.anyParentheses));
    return this.ACTION(() => (tokens === undefined ? NONE : listedNames(tokens)));
  });

  /** The columns of a key or index, those that it includes, and its filter. */
  protected readonly indexed: Rule<Pick<Unnamed, "columns" | "expression">> = this.rule("indexed", () => {
    this.passOver(() => this.atWord(INDEX_WORDS));
    const keys = this.SUBRULE(this.optionalNames);
    const included = this.when(0, this.atWord(/^include$/), () => {
      this.take(T.Name);
      return this.SUBRULE1(this.optionalNames);
    });
    const expression = this.clause(1, K.WHERE, () => this.condition());
    return this.ACTION(() => ({ columns: [...keys, ...(included ?? [])], expression }));
  });

  private readonly foreignKey: Rule<Unnamed> = this.rule("foreignKey", () => {
    const columns = this.clause(0, K.FOREIGN, () => {
      this.take(T.Name);
      return this.SUBRULE(this.optionalNames);
    });
    this.take(K.REFERENCES);
    const references = { table: this.SUBRULE(this.path), columns: this.SUBRULE1(this.optionalNames) };
    return { kind: "foreign key", columns: columns ?? NONE, references };
  });

  private readonly check: Rule<Unnamed> = this.rule("check", () => {
    this.take(K.CHECK);
    this.passOver(() => this.atWord(/^(not|for|replication)$/));
    const expression = this.inParentheses(() => this.condition());
    return { kind: "check", columns: NONE, expression };
  });

  private readonly defaultValue: Rule<Unnamed> = this.rule("defaultValue", () => {
    this.take(K.DEFAULT);
    const expression = this.value();
    const columns = this.clause(0, K.FOR, () => [this.take(T.Name)]);
    return { kind: "default", columns: columns ?? NONE, expression };
  });

  /** Gives undefined for an edge constraint, which names no column. */
  private readonly constraint: Rule<ConstraintDefinition | undefined> = this.rule("constraint", () => {
    let name: Name | undefined = this.clause(0, K.CONSTRAINT, () => this.take(T.Name));
    const found = this.choose<Unnamed | undefined>(0, [
      {
        ALT: () => {
          const kind = this.oneOf(1, K.PRIMARY, K.UNIQUE).tokenType === K.PRIMARY ? "primary key" : "unique";
          return { kind, ...this.SUBRULE(this.indexed) };
        },
      },
      this.alternative(K.INDEX, () => {
        name = this.take(T.Name, 1);
        return { kind: "index", ...this.SUBRULE1(this.indexed) };
      }),
      { GATE: () => this.at(K.FOREIGN) || this.at(K.REFERENCES), ALT: () => this.SUBRULE(this.foreignKey) },
      { ALT: () => this.SUBRULE(this.check) },
      { ALT: () => this.SUBRULE(this.defaultValue) },
      {
        GATE: () => this.at(K.FOR, 2),
        ALT: () => {
          this.take(T.Name, 2);
          this.takeAll(K.FOR, K.SYSTEM_TIME);
          return { kind: "period", columns: this.SUBRULE(this.optionalNames) };
        },
      },
      { ALT: () => void this.take(T.Name, 3) },
    ]);
    return found && { ...found, name };
  });

  /** What follows a column or a constraint, up to the next comma. Gives the words that belong to no constraint. */
  private readonly columnOptions: Rule<Token[], [Name | undefined, ConstraintDefinition[]]> = this.rule(
    "columnOptions",
    (column: Name | undefined, constraints: ConstraintDefinition[] = []) => {
      const words: Token[] = [];
      // DEFAULT is also a filegroup, and the last word of ON DELETE SET DEFAULT.
      const atConstraint = (): boolean =>
        (CONSTRAINTS.has(this.peek(1).tokenType) || this.at(K.REFERENCES)) && !this.at(K.SET, 0) && !this.at(K.ON, 0);
      this.MANY({
        GATE: () => !this.at(T.RParen) && !this.at(T.Comma) && this.withinStatement(),
        DEF: () =>
          this.choose<unknown>(0, [
            {
              GATE: atConstraint,
              ALT: () => {
                const found = this.SUBRULE(this.constraint);
                this.ACTION(() => {
                  if (found === undefined) return;
                  const ofColumn = column !== undefined && found.columns.length === 0 && found.kind !== "check";
                  constraints.push(ofColumn ? { ...found, columns: [column] } : found);
                });
              },
            },
            { GATE: () => this.at(T.LParen), ALT: () => this.SUBRULE(this.anyParentheses) },
            { ALT: () => words.push(this.take(T.Anything)) },
          ]),
      });
      return words;
    },
  );

  protected readonly columnDefinition: Rule<ColumnDefinition, [ConstraintDefinition[]]> = this.rule(
    "columnDefinition",
    (constraints: ConstraintDefinition[]) => {
      const name = this.take(T.Name);
      const computed = this.clause(0, K.AS, () => this.value());
      const declared = this.when(1, computed === undefined, () => this.SUBRULE(this.dataType));
      // A column called timestamp needs no type. Nor do those of CREATE TABLE … AS SELECT.
      const type = declared ?? (computed === undefined && name.key === "timestamp" ? name.key : undefined);
      const options = this.SUBRULE(this.columnOptions, { ARGS: [name, constraints] });
      return { name, type, computed, traits: this.ACTION(() => traitsIn(options)) };
    },
  );

  private atTableConstraint(): boolean {
    if (this.at(K.FOR, 2)) return this.at(K.SYSTEM_TIME, 3);
    return CONSTRAINTS.has(this.peek(1).tokenType) || (this.atWord(/^connection$/) && this.at(T.LParen, 2));
  }

  protected readonly tableElements: Rule<TableElements> = this.rule("tableElements", () => {
    const elements: TableElements = { columns: [], constraints: [] };
    const { columns, constraints } = elements;
    this.AT_LEAST_ONE({
      // SQL Server allows a comma after the last column.
      GATE: () => this.at(T.Comma, 0) || this.at(T.LParen, 0) || this.at(K.ADD, 0),
      DEF: () => {
        this.choose<unknown>(0, [
          {
            GATE: () => this.atTableConstraint(),
            ALT: () => {
              const found = this.SUBRULE(this.constraint);
              if (found !== undefined) constraints.push(found);
              this.SUBRULE(this.columnOptions, { ARGS: [undefined, constraints] });
            },
          },
          { ALT: () => columns.push(this.SUBRULE(this.columnDefinition, { ARGS: [constraints] })) },
        ]);
        this.accept(0, T.Comma);
      },
    });
    return elements;
  });

  protected readonly tableBody: Rule<TableElements> = this.rule("tableBody", () =>
    this.inParentheses(() => this.SUBRULE(this.tableElements)),
  );
}
