import type { Analysis, Description } from "../../analysis/analysis.ts";
import type { Bound } from "../../analysis/bound.ts";
import { countQuery } from "../../analysis/count/count-query.ts";
import { constantText } from "../../analysis/predicates.ts";
import { inTextOrder } from "../../analysis/roles.ts";
import { Fault } from "../../grammar/skip.ts";
import { lastOf } from "../../grammar/tree.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import { encodeField } from "../line-fields.ts";
import type { Job } from "../pipeline/job.ts";
import type { OutputBuffer, Progress } from "../pipeline/output.ts";
import { mapQueries } from "../pipeline/run.ts";
import { noteReadBack, oneLine, writeEntry } from "./unmodified.ts";

const COUNT: Description = {
  of(analysis): string | undefined {
    const count = countQuery(analysis);
    return count instanceof Fault ? undefined : count;
  },
};

async function* eachCount(
  job: Job,
  more: (entry: Entry, analysis: Analysis, count: string, out: OutputBuffer) => void,
): AsyncGenerator<Progress> {
  yield* mapQueries(job, {
    answered(entry, analysis, out): void {
      const count = analysis.describe(COUNT) ?? countQuery(analysis);
      if (count instanceof Fault) out.skip(entry, count);
      else {
        writeEntry(job, entry, out);
        out.write("count", `${count}\n`);
        more(entry, analysis, count, out);
      }
    },
  });
  noteReadBack(job);
}

export const counts = (job: Job): AsyncGenerator<Progress> => eachCount(job, () => {});

export const countsAndQueries = (job: Job): AsyncGenerator<Progress> =>
  eachCount(job, (entry, _, __, out) => out.write("count", `${oneLine(job, entry)}\n`));

function trace({ reads, mentions }: Bound): string {
  const columns = reads.flatMap(({ at, node }) =>
    node === undefined ? [] : { at, text: lastOf(node.path).text, type: "column" },
  );
  const others = mentions.map(({ at, node, type }) => ({
    at,
    text: "kind" in node ? constantText(node) : node.text,
    type,
  }));
  return inTextOrder([...columns, ...others])
    .map(({ text, type }) => `${encodeField(text)}:${type}\n`)
    .join("");
}

const TRACE: Description = { of: ({ bound }) => trace(bound), encode: encodeField };

export const debug = (job: Job): AsyncGenerator<Progress> =>
  eachCount(job, (_, analysis, count, out) => out.write("trace", `${analysis.describe(TRACE)}COUNT:${count}\n`));
