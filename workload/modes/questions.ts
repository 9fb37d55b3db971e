import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { impactText, whoText } from "../questions/as-text.ts";

async function* answer<Document>(
  job: Job,
  find: (job: Job) => AsyncGenerator<Progress, Document | Document[]>,
  asText: (document: Document) => string,
): AsyncGenerator<Progress> {
  const documents = [yield* find(job)].flat() as Document[];
  const isJson = job.request.settings.format === "json";
  const texts = documents.map((document) => (isJson ? `${JSON.stringify(document)}\n` : asText(document)));
  job.write("result", texts.join(isJson ? "" : "\n"));
  yield job.flush();
}

// Most runs can do without the code of these modes, so it is loaded when it is needed.

export async function* whoMode(job: Job): AsyncGenerator<Progress> {
  yield* answer(job, (await import("./who.ts")).findWho, whoText);
}

export async function* impactMode(job: Job): AsyncGenerator<Progress> {
  yield* answer(job, (await import("./impact.ts")).tryChange, impactText);
}

export async function* partitionMode(job: Job): AsyncGenerator<Progress> {
  const { partitionText } = await import("../partition/as-text.ts");
  yield* answer(job, (await import("../partition/advice.ts")).advise, partitionText);
}
