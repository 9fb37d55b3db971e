import { InputError } from "../../metadata/errors.ts";

type Bytes = AsyncIterable<Uint8Array>;

async function* withZlib(zlib: typeof import("node:zlib"), compressed: Bytes): Bytes {
  const { Readable, pipeline } = process.getBuiltinModule("node:stream");
  // An error reaches the caller through the iteration, so the callback has nothing to do.
  yield* pipeline(Readable.from(compressed), zlib.createGunzip({ chunkSize: 65536 }), () => {});
}

export async function* chunksOf(stream: ReadableStream<Uint8Array>): Bytes {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => {});
  }
}

function withWebStreams(compressed: Bytes): Bytes {
  const chunks = compressed[Symbol.asyncIterator]();
  const source = new ReadableStream<BufferSource>({
    async pull(controller): Promise<void> {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value as Uint8Array<ArrayBuffer>);
    },
  });
  return chunksOf(source.pipeThrough(new DecompressionStream("gzip")));
}

/**
 * Unzips with node:zlib where the host has it. DecompressionStream is the browser's fallback only:
 * it refuses concatenated members, and in workerd it has no backpressure.
 */
export async function* gunzip(compressed: Bytes): Bytes {
  const zlib = globalThis.process?.getBuiltinModule?.("node:zlib");
  try {
    yield* zlib === undefined ? withWebStreams(compressed) : withZlib(zlib, compressed);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The gzip data is damaged or cut off (${(error as Error).message}).`);
  }
}
