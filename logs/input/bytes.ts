import { chunksOf, gunzip } from "./gzip.ts";

/**
 * The content of a file: text, bytes, a `Blob` or `File`, or a stream such as `fs.createReadStream(path)`.
 *
 * @remarks
 * A string is the content itself, never a path. Bytes may be gzipped, and in UTF-8, UTF-16, Windows-1252 or the
 * code page that an `encoding` names.
 */
export type Content = string | Uint8Array | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string>;

/** Turns a file's chunks into text, and holds back a character that is cut in two. */
export type Decoder = (bytes: Uint8Array, last: boolean) => string;

/** Bounds the work and memory of one batch, however large the pieces that a caller hands over. */
const CHUNK_SIZE = 64 * 1024;
/** This many bytes are enough to detect a file's encoding. */
const HEAD_SIZE = 512;

function piecesOf(content: Content): AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string> {
  if (typeof content === "string" || content instanceof Uint8Array) return [content];
  if (Symbol.asyncIterator in content) return content as AsyncIterable<Uint8Array | string>;
  return chunksOf("stream" in content ? content.stream() : content);
}

export function concatBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/** Cuts content into chunks. The first has at least HEAD_SIZE bytes, unless it is the only one. */
async function* chunked(content: Content, onString?: () => void): AsyncGenerator<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array(0);
  for await (const piece of piecesOf(content)) {
    if (typeof piece === "string") onString?.();
    let bytes = typeof piece === "string" ? new TextEncoder().encode(piece) : piece;
    if (head !== undefined) {
      head = concatBytes(head, bytes);
      if (head.length < HEAD_SIZE) {
        // The caller may reuse its buffer.
        head = Uint8Array.from(head);
        continue;
      }
      bytes = head;
      head = undefined;
    }
    for (let start = 0; start < bytes.length; start += CHUNK_SIZE) yield bytes.subarray(start, start + CHUNK_SIZE);
  }
  if (head !== undefined && head.length > 0) yield head;
}

export const isGzip = (head: Uint8Array): boolean => head[0] === 0x1f && head[1] === 0x8b;

/** The bytes of some content, unzipped if need be. A string is encoded as UTF-8, after a call of `onString`. */
export async function* readBytes(content: Content, onString?: () => void): AsyncGenerator<Uint8Array> {
  const chunks = chunked(content, onString);
  try {
    const { value: head, done } = await chunks.next();
    if (done) return;
    const all = async function* (): AsyncGenerator<Uint8Array> {
      yield head;
      yield* chunks;
    };
    yield* isGzip(head) ? chunked(gunzip(all())) : all();
  } finally {
    await chunks.return(undefined);
  }
}
