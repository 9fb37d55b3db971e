import type { Context } from "hono";
import { shorten } from "../grammar/text.ts";
import type { Summary } from "../workload/summary.ts";
import type { App } from "./app.ts";
import { rateLimitLarge } from "./auth.ts";
import type { Lease } from "./budget.ts";
import { BUFFERED_BYTES } from "./limits.ts";
import { logFailure, Problem } from "./problem.ts";

export interface Answer {
  readonly text: AsyncGenerator<string>;
  readonly contentType: string;
  /** The run's summary, which is updated as `text` is generated. */
  readonly summary: Summary;
  /** The error to send instead, such as a skipped entry under `strict`, once there is one. */
  refusal(): Problem | undefined;
}

/** Percent-encodes what a header cannot hold, since a merged report may give its catalogs any name. */
const headerText = (text: string): string =>
  shorten(text, 1000)
    .toWellFormed()
    .replace(/[^ -~]/gu, encodeURIComponent);

export function summaryHeaders({ entries, skipped, catalogs, warningCount }: Summary): Record<string, string> {
  return {
    "AutoParse-Entries": String(entries),
    "AutoParse-Skipped": String(skipped),
    "AutoParse-Catalog": headerText(catalogs.join(", ")),
    "AutoParse-Warnings": String(warningCount),
  };
}

/** Streams `head` and then the rest, under backpressure. A failure aborts the response, so it never looks whole. */
function stream(head: Uint8Array[], start: Answer, lease: Lease): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  const held: { answer?: Answer | undefined } = { answer: start };
  lease.isStreaming = true;
  lease.onEnd(() => {
    held.answer = undefined;
    head.length = 0;
  });
  return new ReadableStream({
    async pull(controller): Promise<void> {
      try {
        lease.touch();
        const { text, refusal } = held.answer as Answer;
        let chunk = head.shift();
        while (chunk === undefined || chunk.length === 0) {
          const next = await text.next();
          const problem = refusal();
          if (problem !== undefined) throw problem;
          if (next.done) {
            lease.release();
            return controller.close();
          }
          chunk = encoder.encode(next.value);
        }
        controller.enqueue(chunk);
      } catch (error) {
        lease.release();
        if (!(error instanceof Problem)) logFailure(error);
        controller.error(new Error("The answer was broken off."));
      }
    },
    cancel: () => lease.expire(),
  });
}

export async function respond(context: Context<App>, answer: Answer): Promise<Response> {
  const encoder = new TextEncoder();
  const lease = context.get("lease");
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  let next = await answer.text.next();
  for (; !next.done; next = await answer.text.next()) {
    const chunk = encoder.encode(next.value);
    if (chunk.length > 0) chunks.push(chunk);
    size += chunk.length;
    lease.hold(chunk.length);
    if (size > BUFFERED_BYTES) break;
  }
  const problem = answer.refusal();
  if (problem !== undefined) throw problem;
  const headers = { "Content-Type": answer.contentType };
  if (next.done)
    return new Response(chunks.length === 1 ? chunks[0] : new Blob(chunks), {
      headers: { ...headers, ...summaryHeaders(answer.summary) },
    });
  await rateLimitLarge(context);
  return new Response(stream(chunks, answer, lease), { headers });
}
