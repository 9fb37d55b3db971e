import { isGzip, readBytes } from "../logs/input/bytes.ts";
import { chunksOf } from "../logs/input/gzip.ts";
import { InputError } from "../metadata/errors.ts";
import { MAX_BODY_BYTES, MAX_UNZIPPED_BYTES, megabytes } from "./limits.ts";
import { Problem } from "./problem.ts";

export interface Part {
  /** The part's name in a multipart body. A plain body is one part without a name. */
  readonly field: string | undefined;
  readonly filename: string | undefined;
  readonly content: Blob;
}

/** A client that is cut off while it sends sees a broken pipe and not the 413, so some excess is read and dropped. */
const MAX_DRAINED_BYTES = 4 * MAX_BODY_BYTES;

function tooLarge(limit: number, how: string): Problem {
  return new Problem(
    413,
    `The body is larger than ${megabytes(limit)} ${how}. The autoparse command line has no limit.`,
  );
}

async function readBody(request: Request): Promise<Blob> {
  if (Number(request.headers.get("Content-Length")) > MAX_BODY_BYTES) throw tooLarge(MAX_BODY_BYTES, "as sent");
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of request.body === null ? [] : chunksOf(request.body)) {
    size += chunk.length;
    if (size > MAX_DRAINED_BYTES) break;
    if (size > MAX_BODY_BYTES) chunks.length = 0;
    else chunks.push(chunk as Uint8Array<ArrayBuffer>);
  }
  if (size > MAX_BODY_BYTES) throw tooLarge(MAX_BODY_BYTES, "as sent");
  return new Blob(chunks);
}

async function splitParts(body: Blob, contentType: string): Promise<Part[]> {
  if (!/^multipart\/form-data/i.test(contentType)) return [{ field: undefined, filename: undefined, content: body }];
  const form = await new Response(body, { headers: { "Content-Type": contentType } }).formData().catch(() => {
    throw new InputError("The body is not valid multipart/form-data.");
  });
  return [...form].map(([field, value]) =>
    typeof value === "string"
      ? { field, filename: undefined, content: new Blob([value]) }
      : { field, filename: value.name, content: value },
  );
}

/** Unzips once without keeping anything, so that a refusal comes before any work or any answer. */
async function checkUnzippedSize(parts: readonly Part[]): Promise<void> {
  let size = 0;
  for (const { content } of parts) {
    const zipped = isGzip(new Uint8Array(await content.slice(0, 2).arrayBuffer()));
    for await (const { length } of zipped ? readBytes(content) : [{ length: content.size }]) {
      size += length;
      if (size > MAX_UNZIPPED_BYTES) throw tooLarge(MAX_UNZIPPED_BYTES, "unzipped");
    }
  }
}

/** Reads the upload to its end. Answering while it still arrives would deadlock most clients. */
export async function readUpload(request: Request): Promise<Part[]> {
  const parts = await splitParts(await readBody(request), request.headers.get("Content-Type") ?? "");
  await checkUnzippedSize(parts);
  return parts;
}
