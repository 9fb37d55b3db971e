import type { Job, Progress } from "../job.ts";
import { impactText, whoText } from "../questions/as-text.ts";

async function* answer<Document>(
  job: Job,
  find: (job: Job) => AsyncGenerator<Progress, Document>,
  asText: (document: Document) => string,
): AsyncGenerator<Progress> {
  const document = yield* find(job);
  job.write("result", job.request.settings.format === "json" ? `${JSON.stringify(document)}\n` : asText(document));
  yield job.flush();
}

// These load the code that applies schema scripts, which most runs can do without.

export async function* whoMode(job: Job): AsyncGenerator<Progress> {
  yield* answer(job, (await import("../questions/who.ts")).findWho, whoText);
}

export async function* impactMode(job: Job): AsyncGenerator<Progress> {
  yield* answer(job, (await import("../questions/impact.ts")).tryChange, impactText);
}
