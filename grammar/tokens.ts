import { createToken, type IToken, type TokenType } from "chevrotain";

export const vocabulary: TokenType[] = [];

/** Keywords by their lower-case spelling. */
export const keywordTypes = new Map<string, TokenType>();

function define(name: string, label: string, categories: TokenType[] = []): TokenType {
  const type = createToken({ name, label, categories });
  vocabulary.push(type);
  return type;
}

/** The category of all tokens that may appear in a statement that is skipped without being analysed. */
export const Anything = define("Anything", "any token");
const token = (name: string, label: string, ...categories: TokenType[]): TokenType =>
  define(name, label, [Anything, ...categories]);

export const Name = token("Name", "name");
export const Literal = token("Literal", "constant");
export const Arithmetic = token("Arithmetic", "operator");
export const Sign = token("Sign", "+ - ~");
export const Comparison = token("Comparison", "comparison");
export const Assignment = token("Assignment", "= or +=");
export const Connective = token("Connective", "AND or OR");

export const Identifier = token("Identifier", "name", Name);
export const QuotedName = token("QuotedName", "name", Name);
export const Variable = token("Variable", "@variable");
export const NumberLiteral = token("NumberLiteral", "number", Literal);
export const StringLiteral = token("StringLiteral", "string", Literal);
/** A function written without parentheses, such as CURRENT_TIMESTAMP. */
export const Niladic = token("Niladic", "CURRENT_TIMESTAMP …");
/** The first word of a statement that never holds a query, such as BACKUP. */
export const Command = token("Command", "command");

export const LParen = token("LParen", "(");
export const RParen = token("RParen", ")");
export const LBrace = token("LBrace", "{");
export const RBrace = token("RBrace", "}");
export const Comma = token("Comma", ",");
export const Dot = token("Dot", ".");
export const Colon = token("Colon", ":");
export const DoubleColon = token("DoubleColon", "::");
export const Star = token("Star", "*", Arithmetic);
export const PlusMinus = token("PlusMinus", "+ -", Arithmetic, Sign);
export const Tilde = token("Tilde", "~", Sign);
export const Operator = token("Operator", "operator", Arithmetic);
export const Equals = token("Equals", "=", Comparison, Assignment);
export const StarEquals = token("StarEquals", "*=", Comparison, Assignment);
export const Inequality = token("Inequality", "comparison", Comparison);
export const CompoundAssignment = token("CompoundAssignment", "+=", Assignment);
/** A character that T-SQL has no use for. */
export const Stray = token("Stray", "stray character");

/** A line for sqlcmd rather than the server, such as `:setvar a b`. */
export const Directive = token("Directive", "sqlcmd command");

export const Semicolon = define("Semicolon", ";");
export const Go = define("Go", "GO");
/** A string, quoted name or comment that never ends. */
export const Unclosed = define("Unclosed", "unclosed text");
export const End = define("End", "the end");

function keywords<const Word extends string>(
  words: readonly Word[],
  ...categories: TokenType[]
): Record<Word, TokenType> {
  const entries = words.map((word) => {
    const type = token(word, word, ...categories);
    keywordTypes.set(word.toLowerCase(), type);
    return [word, type];
  });
  return Object.fromEntries(entries) as Record<Word, TokenType>;
}

// biome-ignore format: word lists read best packed
export const K = {
  ...keywords(["AND", "OR"], Connective),
  ...keywords(["NULL", "DEFAULT"], Literal),
  ...keywords([
    "ADD", "ALL", "ALTER", "ANY", "AS", "ASC", "BEGIN", "BETWEEN", "BY", "CASE", "CHECK", "COLLATE", "COMPUTE",
    "CONSTRAINT", "CREATE", "CROSS", "CURRENT", "CURSOR", "DECLARE", "DELETE", "DESC", "DISTINCT", "DROP", "ELSE",
    "END", "ESCAPE", "EXCEPT", "EXEC", "EXISTS", "FETCH", "FOR", "FOREIGN", "FROM", "FULL", "FUNCTION", "GROUP",
    "HAVING", "HOLDLOCK", "IF", "IN", "INDEX", "INNER", "INSERT", "INTERSECT", "INTO", "IS", "JOIN", "LEFT", "LIKE",
    "MERGE", "NOT", "OF", "OFF", "ON", "OPTION", "ORDER", "OUTER", "OVER", "PERCENT", "PIVOT", "PRIMARY", "PRINT",
    "RETURN", "RIGHT", "SELECT", "SET", "TABLE", "TABLESAMPLE", "THEN", "TO", "TOP", "TRUNCATE", "UNION", "UNIQUE",
    "UNPIVOT", "UPDATE", "VALUES", "VIEW", "WHEN", "WHERE", "WHILE", "WITH",
  ]),
  // Contextual keywords, which are ordinary names outside their own clauses.
  ...keywords([
    "APPLY", "AT", "CATCH", "CONTAINED", "CUBE", "EXTERNAL", "FIRST", "FOLLOWING", "GROUPING", "HASH", "IGNORE",
    "LOOP", "MATCHED", "NEXT", "NULLS", "OFFSET", "ONLY", "OUTPUT", "PARTITION", "PRECEDING", "RANGE", "REFERENCES", "REMOTE",
    "REPEATABLE", "RESPECT", "RETURNS", "ROLLUP", "ROW", "ROWS", "SETS", "SYNONYM", "SYSTEM", "SYSTEM_TIME",
    "TIME", "TRY", "TYPE", "UNBOUNDED", "USING", "VALUE", "WINDOW", "WITHIN", "ZONE",
  ], Name),
};

function spell(type: TokenType, words: string): void {
  for (const word of words.split(" ")) keywordTypes.set(word, type);
}
spell(K.EXEC, "execute");
spell(K.ANY, "some");
spell(Niladic, "current_timestamp current_date current_user session_user system_user user");
spell(Command, "backup break bulk checkpoint close commit continue dbcc deallocate deny goto grant kill open");
spell(Command, "raiserror readtext reconfigure restore revert revoke rollback save setuser shutdown");
spell(Command, "updatetext use waitfor writetext");

/** The length of an array that is indexed by `tokenTypeIdx`. */
export const TYPE_COUNT = Math.max(...vocabulary.map((type) => type.tokenTypeIdx as number)) + 1;

/** The `tokenTypeIdx` of a type and, if it is a category, of each type in it. */
export const indexesOf = (type: TokenType): number[] => [type.tokenTypeIdx as number, ...(type.categoryMatches ?? [])];

/** A token, which also serves as a name in the syntax tree. */
export class Token implements IToken {
  declare readonly tokenType: TokenType;
  declare readonly tokenTypeIdx: number;
  declare readonly start: number;
  declare readonly end: number;
  /** The text, without its quotes or brackets. */
  declare readonly text: string;
  /** What names are compared by: the text in lower case. For a number or operator, the text. For a string, only how it opens,
   * so that no test for a word can match one. */
  declare readonly key: string;
  /** For an opening parenthesis, the index of the token that closes it. */
  declare partner: number;

  constructor(type: TokenType, start: number, end: number, text: string, key: string) {
    this.tokenType = type;
    this.tokenTypeIdx = type.tokenTypeIdx as number;
    this.start = start;
    this.end = end;
    this.text = text;
    this.key = key;
    this.partner = -1;
  }

  get image(): string {
    return this.text;
  }

  get startOffset(): number {
    return this.start;
  }
}

/** Whether a token is of a type, or of a category such as Name. */
export function is(candidate: IToken, type: TokenType): boolean {
  return (
    candidate.tokenType === type ||
    (type.isParent === true && type.categoryMatchesMap?.[candidate.tokenTypeIdx] === true)
  );
}

/** Whether a value can end with the token, so that what follows is an operator or an alias. */
export function endsValue(token: Token): boolean {
  const type = token.tokenType;
  return (
    is(token, Name) || is(token, Literal) || type === RParen || type === Variable || type === K.END || type === Niladic
  );
}

/** Like `is` for any of several types, from a table made once. */
export function tester(...types: TokenType[]): (candidate: Token) => boolean {
  const table = new Uint8Array(TYPE_COUNT);
  for (const index of types.flatMap(indexesOf)) table[index] = 1;
  return (candidate) => table[candidate.tokenTypeIdx] === 1;
}
