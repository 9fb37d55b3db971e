import { firstWhere } from "../grammar/parse.ts";
import { compareText, didYouMean } from "../grammar/text.ts";
import { bareKey } from "./names.ts";

/** A name has at most 128 characters, and so has its schema. */
const LONGEST_NAME = 257;

/** The next row of Levenshtein's table: the edits between each start of a word and a text with one more letter. */
function nextRow(row: readonly number[], word: string, letter: string | undefined): number[] {
  const next = [(row[0] as number) + 1];
  for (let at = 0; at < word.length; at++) {
    const replaced = (row[at] as number) + Number(word[at] !== letter);
    next.push(Math.min(replaced, (row[at + 1] as number) + 1, (next[at] as number) + 1));
  }
  return next;
}

/** Finds what a wrong name may have meant, without comparing it with every name of a catalog. */
export class NameIndex {
  private readonly names: readonly string[];
  private readonly sorted: readonly { readonly key: string; readonly position: number }[];
  private readonly outsideDbo: ReadonlyMap<string, string>;

  constructor(names: readonly string[]) {
    this.names = names;
    this.sorted = names
      .map((name, position) => ({ key: name.toLowerCase(), position }))
      .sort((a, b) => compareText(a.key, b.key));
    this.outsideDbo = new Map(
      names.toReversed().flatMap((name) => (name.includes(".") ? [[bareKey(name), name]] : [])),
    );
  }

  /** The first name that has this one behind a schema. */
  inSchema(key: string): string | undefined {
    return this.outsideDbo.get(key);
  }

  /** `others` are further names to choose from. */
  didYouMean(key: string, others: Iterable<string> = []): string | undefined {
    const closest = this.within(key, 1);
    const positions = (closest.length > 0 ? closest : this.within(key, 2)).sort((a, b) => a - b);
    return didYouMean(key, [...positions.map((position) => this.names[position] as string), ...others]);
  }

  /** Walks the sorted names as a trie: once a prefix is too many edits away, all names that have it are passed over. */
  private within(word: string, edits: number): number[] {
    const { sorted } = this;
    const found: number[] = [];
    const rows = [Array.from({ length: Math.min(word.length, LONGEST_NAME) + 1 }, (_, at) => at)];
    const isNear = (): boolean => (rows.at(-1) as number[]).some((count) => count <= edits);
    let prefix = "";
    for (let at = 0; at < sorted.length && word.length <= LONGEST_NAME; ) {
      const { key, position } = sorted[at] as (typeof sorted)[number];
      while (!key.startsWith(prefix)) prefix = prefix.slice(0, -1);
      rows.length = prefix.length + 1;
      while (rows.length <= key.length && isNear())
        rows.push(nextRow(rows.at(-1) as number[], word, key[rows.length - 1]));
      prefix = key.slice(0, rows.length - 1);
      if ((rows[key.length]?.at(-1) ?? edits + 1) <= edits) found.push(position);
      at = isNear() ? at + 1 : firstWhere(sorted, (other) => other.key > prefix && !other.key.startsWith(prefix));
    }
    return found;
  }
}
