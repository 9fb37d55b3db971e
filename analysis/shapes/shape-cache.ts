import { borrowCodes } from "../../grammar/characters.ts";
import { type Pattern, shapeHash } from "./pattern.ts";
import { PatternTree } from "./pattern-tree.ts";

export interface Shape<Value> {
  readonly pattern: Pattern;
  readonly value: Value;
}

/** Roughly the bytes that one cache may take. */
const CAPACITY = 12 * 1024 * 1024;
const FREE_OFFERS = 2000;
const SEEN_SLOTS = 1 << 16;

/** Caches values by shape, which is a text apart from its literals. Real logs repeat a few shapes many times. */
export class ShapeCache<Value> {
  private shapes = new PatternTree<Shape<Value>>();
  /** Hashes of offered shapes. After FREE_OFFERS, a shape is cached only if it recurs, so unique ones cost little. */
  private readonly seen = new Int32Array(SEEN_SLOTS);
  private size = 0;
  private offers = 0;

  find(sql: string): Shape<Value> | undefined {
    return this.shapes.find(sql, borrowCodes(sql));
  }

  offer(sql: string, patternOf: () => Pattern | undefined, value: Value, valueSize: number): void {
    const pattern = this.offers++ < FREE_OFFERS || this.comesAgain(sql) ? patternOf() : undefined;
    if (pattern === undefined) return;
    this.grow(pattern.size + valueSize);
    this.shapes.add(pattern, { pattern, value });
  }

  /** Adds to the cache's size, and empties the cache if that is over its capacity. */
  grow(size: number): void {
    this.size += size;
    if (this.size <= CAPACITY) return;
    this.shapes = new PatternTree();
    this.size = 0;
  }

  private comesAgain(sql: string): boolean {
    // Only one miss in four is hashed. The choice is pseudo-random, because logs are often periodic.
    if (Math.imul(this.offers, 0x9e3779b1) >>> 30 !== 0) return false;
    const hash = shapeHash(sql);
    const slot = (hash ^ (hash >> 16)) & (SEEN_SLOTS - 1);
    const isSeen = this.seen[slot] === hash;
    this.seen[slot] = hash;
    return isSeen;
  }
}
