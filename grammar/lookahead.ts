import {
  Alternation,
  type BaseParser,
  type ILookaheadStrategy,
  type IOrAlt,
  type IProduction,
  type IToken,
  NonTerminal,
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionMandatoryWithSeparator,
  RepetitionWithSeparator,
  type Rule,
  Terminal,
  type TokenType,
} from "chevrotain";
import { indexesOf, TYPE_COUNT } from "./tokens.ts";

/** What the lookahead functions need from the parser that they are called on. */
export interface Peeking {
  peek(distance: number): IToken;
  unexpected(rule: string, expected: readonly TokenType[]): never;
}

interface First {
  readonly types: ReadonlySet<TokenType>;
  readonly nullable: boolean;
}

type Branching = IProduction & { readonly idx: number; readonly definition: IProduction[] };

const PRODUCTIONS = {
  Alternation,
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionMandatoryWithSeparator,
  RepetitionWithSeparator,
};

const ruleFirsts = new Map<Rule, First>();

function firstOfSequence(sequence: readonly IProduction[]): First {
  const types = new Set<TokenType>();
  for (const production of sequence) {
    const first = firstOf(production);
    for (const type of first.types) types.add(type);
    if (!first.nullable) return { types, nullable: false };
  }
  return { types, nullable: true };
}

function firstOf(production: IProduction): First {
  if (production instanceof Terminal) return { types: new Set([production.terminalType]), nullable: false };
  if (production instanceof NonTerminal) {
    const rule = production.referencedRule;
    if (!ruleFirsts.has(rule)) ruleFirsts.set(rule, firstOfSequence(rule.definition));
    return ruleFirsts.get(rule) as First;
  }
  if (production instanceof Alternation) {
    const firsts = production.definition.map(firstOf);
    return {
      types: new Set(firsts.flatMap((first) => [...first.types])),
      nullable: firsts.some((first) => first.nullable),
    };
  }
  const { types, nullable } = firstOfSequence((production as Branching).definition);
  const optional =
    production instanceof Option || production instanceof Repetition || production instanceof RepetitionWithSeparator;
  return { types, nullable: nullable || optional };
}

function find(sequence: readonly IProduction[], kind: keyof typeof PRODUCTIONS, index: number): Branching | undefined {
  for (const production of sequence) {
    if (production instanceof Terminal || production instanceof NonTerminal) continue;
    const branching = production as Branching;
    if (production instanceof PRODUCTIONS[kind] && branching.idx === index) return branching;
    const inner = find(branching.definition, kind, index);
    if (inner !== undefined) return inner;
  }
  return undefined;
}

/** A table from token type to a bit mask of the alternatives that can start with that type. */
function tabulate(choices: readonly First[]): Int32Array {
  const table = new Int32Array(TYPE_COUNT);
  choices.forEach(({ types }, choice) => {
    for (const type of types) {
      for (const index of indexesOf(type)) table[index] = (table[index] as number) | (1 << choice);
    }
  });
  return table;
}

/**
 * One token of lookahead from a table made on first use, with gates to settle ties. Chevrotain's own strategy decides
 * alike, but takes longer to start, allocates wherever there is a gate, and is slow to report an error.
 */
export const tableLookahead: ILookaheadStrategy = {
  validate: () => [],

  buildLookaheadForAlternation({ rule, prodOccurrence }) {
    const alternation = (): Branching => find(rule.definition, "Alternation", prodOccurrence) as Branching;
    let table: Int32Array | undefined;
    return function (this: BaseParser, alternatives?: IOrAlt<unknown>[]): number {
      const parser = this as unknown as Peeking;
      table ??= tabulate(alternation().definition.map(firstOf));
      for (let choices = table[parser.peek(1).tokenTypeIdx] as number; choices !== 0; choices &= choices - 1) {
        const choice = 31 - Math.clz32(choices & -choices);
        const gate = alternatives?.[choice]?.GATE;
        if (gate === undefined || gate()) return choice;
      }
      return parser.unexpected(rule.name, [...firstOf(alternation()).types]);
    };
  },

  buildLookaheadForOptional({ rule, prodOccurrence, prodType }) {
    let table: Int32Array | undefined;
    return function (this: BaseParser): boolean {
      table ??= tabulate([firstOfSequence((find(rule.definition, prodType, prodOccurrence) as Branching).definition)]);
      return table[(this as unknown as Peeking).peek(1).tokenTypeIdx] !== 0;
    };
  },
};
