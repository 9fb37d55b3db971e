import { detach } from "../../grammar/text.ts";
import { COMMENT_SLOT, LINE_COMMENT_SLOT, NUMBER_SLOT, type Pattern } from "./pattern.ts";

// An output template is a mode's output for one shape, with gaps for its literals and for the offsets that they move.
// It is found by running the mode twice, with markers of two lengths as the literals, and comparing the outputs.

const MARKER_LENGTH = 8;

const markerOf = (slot: number, extra: string): string => `7${String(slot).padStart(MARKER_LENGTH - 2, "0")}3${extra}`;

/** Literals that match these need no escaping or special handling in any mode, so they can be copied in. */
const PLAIN_NUMBER = /^[\d.]+([eE][+-]?\d+)?$/;
const PLAIN_STRING = /^[ !$%&(-?A-[\]-~]*$/;
const PLAIN_COMMENT = /^[ !$-?A-[\]-~]*$/;

const plainIn = (kind: number): RegExp =>
  kind === NUMBER_SLOT
    ? PLAIN_NUMBER
    : kind === COMMENT_SLOT || kind === LINE_COMMENT_SLOT
      ? PLAIN_COMMENT
      : PLAIN_STRING;

/** A gap for the literal in `slot`, or, if `base` is set, for an offset: `base` plus the earlier literals' lengths. */
interface Gap {
  readonly slot: number;
  readonly base: number | undefined;
}

export class OutputTemplate {
  private readonly texts: readonly string[];
  private readonly gaps: readonly Gap[];
  private readonly kinds: readonly number[];

  /** Undefined if `describe` gives no output, or its two outputs differ in more than markers and offsets. */
  static of(pattern: Pattern, describe: (sql: string) => string | undefined): OutputTemplate | undefined {
    const { kinds } = pattern;
    const [first, second] = ["", "9"].map((extra) =>
      describe(pattern.filled(kinds.map((_, slot) => markerOf(slot, extra))))?.split(/(\d+)/),
    );
    if (first === undefined || second?.length !== first.length) return undefined;
    const texts = [""];
    const gaps: Gap[] = [];
    for (const [at, piece] of first.entries()) {
      const other = second[at] as string;
      if (piece === other) {
        texts[gaps.length] += piece;
        continue;
      }
      const slot = Number(piece.slice(1, -1));
      const moved = Number(other) - Number(piece);
      if (slot < kinds.length && piece === markerOf(slot, "") && other === markerOf(slot, "9"))
        gaps.push({ slot, base: undefined });
      else if (first[at - 1]?.endsWith('"offset":') && moved > 0 && moved <= kinds.length)
        gaps.push({ slot: moved, base: Number(piece) - moved * MARKER_LENGTH });
      else return undefined;
      texts.push("");
    }
    return new OutputTemplate(texts.map(detach), gaps, kinds);
  }

  private constructor(texts: readonly string[], gaps: readonly Gap[], kinds: readonly number[]) {
    this.texts = texts;
    this.gaps = gaps;
    this.kinds = kinds;
  }

  get size(): number {
    return this.texts.reduce((size, { length }) => size + length + 64, 0);
  }

  /** The output for these literals, or undefined if one of them cannot simply be copied in. */
  fill(constants: readonly string[], encode?: (constant: string) => string): string | undefined {
    const { texts, gaps, kinds } = this;
    const before = [0];
    for (let slot = 0, length = 0; slot < constants.length; slot++) {
      const constant = constants[slot] as string;
      if (!plainIn(kinds[slot] as number).test(constant)) return undefined;
      length += constant.length;
      before.push(length);
    }
    let text = texts[0] as string;
    for (let at = 0; at < gaps.length; at++) {
      const { slot, base } = gaps[at] as Gap;
      const constant = constants[slot] as string;
      text += base === undefined ? (encode?.(constant) ?? constant) : base + (before[slot] as number);
      text += texts[at + 1];
    }
    return text;
  }
}
