import type { Context } from "hono";
import { shorten } from "../grammar/text.ts";
import { type Content, isGzip, readBytes } from "../logs/input/bytes.ts";
import { InputError } from "../metadata/errors.ts";
import type { App } from "./app.ts";
import { rateLimitLarge } from "./auth.ts";
import { LARGE_BODY_BYTES, MAX_BODY_BYTES, MAX_UNZIPPED_BYTES, megabytes } from "./limits.ts";
import { Problem } from "./problem.ts";

export interface Part {
  /** The part's name in a multipart body. A plain body is one part without a name. */
  readonly field: string | undefined;
  readonly filename: string | undefined;
  /** The part's bytes, which can be read more than once. */
  readonly content: Content;
  /** In bytes, unzipped. */
  readonly size: number;
}

/** A client that is cut off mid-upload sees a broken pipe instead of the error, so up to this much is drained. */
const MAX_DRAINED_BYTES = 4 * MAX_BODY_BYTES;

const tooLarge = (limit: number, how: string): Problem =>
  new Problem(413, `The body is larger than ${megabytes(limit)} ${how}. The autoparse command line has no limit.`);

/** Reads and discards the rest of a body. One buffer is reused, so that this makes no garbage. */
export async function drain({ body, headers }: Request): Promise<void> {
  if (body === null || body.locked || Number(headers.get("Content-Length")) > MAX_BODY_BYTES) return;
  const reader = body.getReader({ mode: "byob" });
  let buffer = new Uint8Array(64 * 1024);
  for (let size = 0; size < MAX_DRAINED_BYTES; ) {
    const { value, done } = await reader.read(buffer).catch(() => ({ value: undefined, done: true }));
    if (done || value === undefined) return;
    size += value.length;
    buffer = new Uint8Array(value.buffer);
  }
}

/** Yields the body's chunks, enforcing the size, rate and memory limits. `copies` of each will be in memory. */
async function* admitted(context: Context<App>, copies: number): AsyncGenerator<Uint8Array> {
  const { body, headers } = context.req.raw;
  let allowed = 0;
  const allow = async (size: number): Promise<void> => {
    if (size > MAX_BODY_BYTES) throw tooLarge(MAX_BODY_BYTES, "as sent");
    if (size > LARGE_BODY_BYTES) await rateLimitLarge(context);
    context.get("lease").hold(copies * Math.max(0, size - allowed));
    allowed = Math.max(allowed, size);
  };
  await allow(Number(headers.get("Content-Length")) || 0);
  const reader = body?.getReader();
  try {
    for (let size = 0; reader !== undefined; ) {
      const { value, done } = await reader.read();
      if (done) return;
      size += value.length;
      await allow(size);
      yield value;
    }
  } finally {
    reader?.releaseLock();
  }
}

/** A part with its first two bytes, and its size as it was sent. */
type Sent = Part & { readonly head: Uint8Array };

async function plainBody(context: Context<App>): Promise<Sent> {
  const chunks: Uint8Array[] = [];
  const lease = context.get("lease");
  // Free the chunks at once. The garbage collector might not run before the next request's body arrives.
  lease.onEnd(() => {
    for (const { buffer } of chunks.splice(0))
      if (buffer instanceof ArrayBuffer && !buffer.detached) buffer.transfer(0);
  });
  for await (const chunk of admitted(context, 1)) chunks.push(chunk);
  const { length } = chunks;
  const content = {
    async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
      for (let at = 0; at < length; at++) {
        lease.touch();
        yield chunks[at] as Uint8Array;
      }
    },
  };
  const head = Uint8Array.from(chunks.slice(0, 2).flatMap((chunk) => [...chunk.subarray(0, 2)]));
  const size = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  return { field: undefined, filename: undefined, content, head, size };
}

async function multipartBody(context: Context<App>, contentType: string): Promise<Sent[]> {
  const chunks = admitted(context, 2);
  let refusal: unknown;
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      const { value, done } = await chunks.next().catch((error: unknown) => {
        refusal = error;
        return { value: undefined, done: true } as const;
      });
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  const form = await new Response(stream, { headers: { "Content-Type": contentType } })
    .formData()
    .catch(() => undefined);
  if (refusal !== undefined) throw refusal;
  if (form === undefined) throw new InputError("The body is not valid multipart/form-data.");
  const parts = [...form].map(async ([field, value]) => {
    const content = typeof value === "string" ? new Blob([value]) : value;
    const head = new Uint8Array(await content.slice(0, 2).arrayBuffer());
    return { field, filename: typeof value === "string" ? undefined : value.name, content, head, size: content.size };
  });
  return Promise.all(parts);
}

/** Measures each part's unzipped size, keeping nothing, so that an oversized body is refused before any work. */
async function measured(context: Context<App>, parts: readonly Sent[]): Promise<Part[]> {
  const all: Part[] = [];
  let total = 0;
  for (const { head, ...part } of parts) {
    const before = total;
    for await (const { length } of isGzip(head) ? readBytes(part.content) : [{ length: part.size }]) {
      total += length;
      if (total > MAX_UNZIPPED_BYTES) throw tooLarge(MAX_UNZIPPED_BYTES, "unzipped");
      if (total > LARGE_BODY_BYTES) await rateLimitLarge(context);
    }
    all.push({ ...part, size: total - before });
  }
  return all;
}

/** Reads the upload to its end. Answering while it still arrives would deadlock most clients. */
export async function readUpload(context: Context<App>): Promise<Part[]> {
  const encoding = context.req.header("Content-Encoding")?.trim() ?? "";
  if (!/^(|identity|gzip|x-gzip)$/i.test(encoding))
    throw new InputError(
      `The Content-Encoding "${shorten(encoding, 30)}" is not supported. Send the body as it is, or gzipped.`,
    );
  const contentType = context.req.header("Content-Type") ?? "";
  const isMultipart = /^multipart\/form-data/i.test(contentType);
  return measured(context, isMultipart ? await multipartBody(context, contentType) : [await plainBody(context)]);
}
