import { parses } from "../../grammar/parse.ts";
import { breaksIn } from "../input/lines.ts";
import { startsStatement } from "../readers/line-shapes.ts";
import { completeFragment } from "./fragments.ts";

const WORD = /[\p{L}\p{N}_@#$]/u;

/** Converts an offset in a text with CRLF line ends to the offset in the same text with LF. */
function withoutReturns(text: string, offset: number): number {
  let place = offset;
  for (let at = text.indexOf("\n"); at >= 0 && at < place - 1; at = text.indexOf("\n", at + 1)) place--;
  return place;
}

function score(text: string, from: number, to: number): number {
  const splitsWord = (at: number): boolean => WORD.test(text.charAt(at - 1)) && WORD.test(text.charAt(at));
  if (from >= Math.min(to, text.length) || to > text.length + 1 || splitsWord(from) || splitsWord(to)) return -1;
  const cut = text.slice(from, to);
  return (
    4 * Number(parses(completeFragment(cut))) +
    2 * Number(/^\S/.test(cut) && startsStatement(cut)) +
    Number(/^[ \t]*(;|\n|$)/.test(text.slice(to, to + 80)))
  );
}

/**
 * Cuts a statement of the plan cache out of its batch, or gives undefined if the offsets do not fit. They count the
 * bytes of the server's text, whose line ends a saved file no longer shows, so both kinds are tried.
 */
export function cutStatement(text: string, startByte: number, endByte: number | undefined): string | undefined {
  const start = Math.floor(startByte / 2);
  const end = endByte === undefined ? undefined : Math.floor(endByte / 2) + 1;
  const spans = [[start, end ?? text.length] as const];
  if (!text.includes("\r") && text.includes("\n"))
    spans.unshift([withoutReturns(text, start), end === undefined ? text.length : withoutReturns(text, end)]);
  const [best] = spans
    .map(([from, to]) => ({ cut: text.slice(from, to), score: score(text, from, to) }))
    .sort((a, b) => b.score - a.score);
  if (best !== undefined && best.score >= 2) return best.cut;
  // An export may have cut the statement out already, and still include the offsets.
  const fits =
    end === undefined || [0, breaksIn(text)].some((extra) => Math.abs(end - start - text.length - extra) <= 1);
  return fits && !/^\s*(create|alter)\b/i.test(text) && parses(completeFragment(text)) ? text : undefined;
}
