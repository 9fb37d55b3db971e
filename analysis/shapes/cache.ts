import type { Codes } from "../../grammar/characters.ts";
import type { Pattern } from "./pattern.ts";

export interface Shape<Value> {
  readonly pattern: Pattern;
  readonly value: Value;
  /** An older shape with the same hash. */
  next: Shape<Value> | undefined;
}

const MAX_CHAIN = 8;
/** Roughly the bytes that one cache may take. */
const CAPACITY = 12 * 1024 * 1024;
const FREE_OFFERS = 2000;
const SEEN_SLOTS = 1 << 16;

/** Real logs repeat a few shapes with new constants. This remembers, in bounded memory, what does not depend on those. */
export class ShapeCache<Value> {
  private readonly shapes = new Map<number, Shape<Value>>();
  /** Past the first few thousand, a shape is kept only when its hash comes a second time, so that a log of new shapes pays little. */
  private readonly seen = new Int32Array(SEEN_SLOTS);
  private size = 0;
  private offers = 0;

  find(sql: string, codes: Codes, hash: number): Shape<Value> | undefined {
    for (let shape = this.shapes.get(hash); shape !== undefined; shape = shape.next)
      if (shape.pattern.fits(sql, codes)) return shape;
    return undefined;
  }

  offer(patternOf: () => Pattern | undefined, hash: number, value: Value, valueSize: number): void {
    const slot = (hash ^ (hash >> 16)) & (SEEN_SLOTS - 1);
    const pattern = this.offers++ < FREE_OFFERS || this.seen[slot] === hash ? patternOf() : undefined;
    this.seen[slot] = hash;
    if (pattern === undefined) return;
    this.grow(pattern.size + valueSize);
    let last = this.shapes.get(hash);
    this.shapes.set(hash, { pattern, value, next: last });
    for (let length = 2; last !== undefined && length < MAX_CHAIN; length++) last = last.next;
    if (last !== undefined) last.next = undefined;
  }

  /** Counts what a value has come to hold. */
  grow(size: number): void {
    this.size += size;
    if (this.size <= CAPACITY) return;
    this.shapes.clear();
    this.size = 0;
  }
}
