import { retryAfter } from "./problem.ts";

const KEY_WRITE_INTERVAL_MS = 1100;

const isThrottled = (error: unknown): boolean => /\b429\b/.test(String(error));
const isOverQuota = (error: unknown): boolean => /limit exceeded/i.test(String(error));

/** Writes to KV. KV allows one write a second to a key, so a throttled write is retried once. */
export async function writeKv(write: () => Promise<void>): Promise<void> {
  try {
    await write().catch(async (error: unknown) => {
      if (!isThrottled(error)) throw error;
      await new Promise((resolve) => setTimeout(resolve, KEY_WRITE_INTERVAL_MS));
      await write();
    });
  } catch (error) {
    if (isThrottled(error)) throw retryAfter(2, 429, "KV takes one write a second to a name. Nothing was changed.");
    if (isOverQuota(error))
      throw retryAfter(3600, 429, "The account has used up today's KV writes. Nothing was changed.");
    throw retryAfter(5, 503, "The Worker could not write to KV. Try again. The change may or may not have been made.");
  }
}

/** Reads from KV, and reports a failure as a 503 and not as a bug. */
export async function readKv<Value>(read: () => Promise<Value>): Promise<Value> {
  try {
    return await read();
  } catch (error) {
    if (isOverQuota(error)) throw retryAfter(3600, 503, "The account has used up today's KV reads.");
    throw retryAfter(5, 503, "The Worker could not read from KV. Try again.");
  }
}
