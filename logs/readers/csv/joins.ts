import { isNull } from "../../captures/values.ts";
import { continues } from "../line-shapes.ts";

// Cheap tests of whether the values behind a row's text could be more of its SQL. They spare most rows a parse.

const CLOSED = /'[^']*'|"[^"]*"|\[[^\]]*\]|--.*\n|\/\*[\s\S]*?(?:\*\/|(?=$(?<open>)))/g;
const MARKS =
  /[(),*]|(?<![\w@#$])(?:select|from|where|by|having|exec|execute|set|declare|values|option|offset|for)(?![\w@#$])/gi;

/** A text without its strings, quoted names and comments, or undefined if one is still open at its end. */
export function codeOf(text: string): string | undefined {
  const code = text.replace(CLOSED, (closed, open) => (open === undefined ? " " : closed));
  return /['"[]|--|\/\*/.test(code) ? undefined : code;
}

/** Whether numbers can follow in the list with which some code ends. In an ORDER BY they are positions of columns. */
function takesNumbers(code: string, numbers: readonly string[]): boolean {
  let depth = 0;
  let clause = "";
  let columns = 0;
  for (const [mark] of code.matchAll(MARKS)) {
    if (mark === "(" || mark === ")") depth += mark === "(" ? 1 : -1;
    else if (depth === 0 && mark.length > 1) {
      clause = mark.toLowerCase();
      if (clause === "select") columns = 1;
    } else if (depth === 0 && clause === "select") columns += mark === "*" ? Number.POSITIVE_INFINITY : 1;
  }
  if (clause === "by") return numbers.every((value) => /^\s*[1-9]\d*\s*$/.test(value) && Number(value) <= columns);
  return depth > 0 || /^(select|exec|execute|)$/.test(clause);
}

/** `FROM Acct,bob` is SQL too, but a bare name that the text has nowhere else is a login or a database. */
function isData(value: string, code: string): boolean {
  if (/^[\d-]+[ T]\d+:\d/.test(value)) return true;
  return /^\p{L}[^'=(]*$/u.test(value) && !isNull(value) && !code.split(/[^\p{L}\d_.]+/u).includes(value);
}

/** Whether the values between some code and the next statement could be the code's own end. */
export function mayJoin(code: string, tail: readonly string[], head: readonly string[], delimiter: string): boolean {
  const isUnfinished = (): boolean => continues(code, "0");
  if (head.length > 0) return /[;\t]/.test(delimiter) && isUnfinished();
  if (tail.some((value) => isData(value, code))) return false;
  const numbers = tail.filter((value) => /^\s*[-+.\d]/.test(value));
  if (numbers.length === 0) return true;
  if (delimiter === "|") return numbers.every((value) => /^\s*\d+\s*$/.test(value));
  return delimiter === "," ? takesNumbers(code, numbers) : isUnfinished();
}
