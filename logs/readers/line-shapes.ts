// Cheap guesses about single lines, for logs that do not mark where an entry ends.

const STATEMENT =
  /^[\s\u200b;(]*(select|insert|update|delete|merge|declare|set|exec|execute|create|alter|drop|truncate|if|while|begin|print|use|grant|with\s+\S+\s*(\(|as\b|$)|sp_\w+)(?![\w@#$])/i;
const CLAUSE =
  /^[\s\u200b]*([,)=<>+]|(from|where|and|or|join|inner|left|right|full|cross|outer|on|group\s+by|order\s+by|having|union|except|intersect|into|values|when|then|else|end|as|between|like|option|offset|for\s+(xml|json)|pivot|unpivot|top|distinct)(?![\w@#$]))/i;
const AWAITS_QUERY = /(\(|(?<![\w@#$])(union|union\s+all|except|intersect))\s*$/i;
const AWAITS_MORE =
  /([,=<>+]|(?<![\w@#$])(select|distinct|from|where|and|or|join|on|by|as|having|between|in|like))\s*$/i;

export const startsStatement = (line: string): boolean => STATEMENT.test(line);
export const startsComment = (line: string): boolean => /^\s*(--|\/\*)/.test(line);
export const startsClause = (line: string): boolean => CLAUSE.test(line);

const ending = (line: string): string => line.trimEnd().slice(-24);

/** Whether a line reads as the rest of the one before it. */
export function continues(previous: string, line: string): boolean {
  if (startsStatement(line)) return AWAITS_QUERY.test(ending(previous)) && !previous.includes("--");
  return startsClause(line) || (AWAITS_MORE.test(ending(previous)) && !startsComment(previous) && !startsComment(line));
}
