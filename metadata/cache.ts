import { LRUCache } from "lru-cache";

/** A cache that drops the least recently used values once their sizes add up to `maxSize`. */
export function boundedCache<Key extends {}, Value extends {}>(
  maxSize: number,
  sizeOf: (value: Value, key: Key) => number,
): LRUCache<Key, Value> {
  // A value that is larger than the whole cache is still kept, until the next one comes.
  return new LRUCache({ maxSize, sizeCalculation: (value, key) => Math.min(maxSize, sizeOf(value, key)) });
}

/** A function that keeps its recent results in a bounded cache. */
export function memoize<Key extends {}, Value extends {}>(
  maxSize: number,
  sizeOf: (value: Value, key: Key) => number,
  make: (key: Key) => Value,
): (key: Key) => Value {
  const cache = boundedCache(maxSize, sizeOf);
  return (key) => {
    const known = cache.get(key);
    if (known !== undefined) return known;
    const value = make(key);
    cache.set(key, value);
    return value;
  };
}
