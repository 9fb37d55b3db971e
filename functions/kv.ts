import { Problem } from "./problem.ts";

const KEY_WRITE_INTERVAL_MS = 1100;

const isThrottled = (error: unknown): boolean => /\b429\b/.test(String(error));

/** Writes to KV. KV allows one write a second to a key, so a throttled write is retried once. */
export async function writeKv(write: () => Promise<void>): Promise<void> {
  try {
    await write().catch(async (error: unknown) => {
      if (!isThrottled(error)) throw error;
      await new Promise((resolve) => setTimeout(resolve, KEY_WRITE_INTERVAL_MS));
      await write();
    });
  } catch (error) {
    if (isThrottled(error))
      throw new Problem(429, "KV takes one write a second to a name. Nothing was changed.", {
        headers: { "Retry-After": "2" },
      });
    if (/limit exceeded/i.test(String(error)))
      throw new Problem(429, "The account has used up today's KV writes. Nothing was changed.", {
        headers: { "Retry-After": "3600" },
      });
    throw unavailable("write to", " The change may or may not have been made.");
  }
}

const unavailable = (action: string, more = ""): Problem =>
  new Problem(503, `The Worker could not ${action} KV. Try again.${more}`, { headers: { "Retry-After": "5" } });

/** Reads from KV, and reports a failure as a 503 and not as a bug. */
export async function readKv<Value>(read: () => Promise<Value>): Promise<Value> {
  try {
    return await read();
  } catch (error) {
    if (!/limit exceeded/i.test(String(error))) throw unavailable("read from");
    throw new Problem(503, "The account has used up today's KV reads.", { headers: { "Retry-After": "3600" } });
  }
}
