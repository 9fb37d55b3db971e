import { QUERIES } from "../../analysis/analyzer.ts";
import { plural, shorten } from "../../grammar/text.ts";
import { SideFile } from "../../logs/input/side-file.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import { InputError } from "../../metadata/errors.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { runPlan } from "../pipeline/run.ts";
import { oneLine } from "./unmodified.ts";

function readLine(line: string, file: string, number: number): { rows: number; flag: string; attributes: string } {
  const [rows = "", flag = "", ...rest] = line.split(",").map((field) => field.trim());
  if (!/^-?\d+$/.test(rows) || !/^[01]$/.test(flag) || rest.pop() !== "$$") {
    throw new InputError(`Line ${number} of ${file} is not a bypass line: "${shorten(line)}".`);
  }
  return {
    rows: Number(rows),
    flag,
    attributes: [...new Set(rest.map((attribute) => attribute.toUpperCase()))].sort().join(),
  };
}

export async function* diffBypass(job: Job): AsyncGenerator<Progress> {
  const { if1 = "", if2 = "" } = job.request.sideFiles;
  const [first, second] = [new SideFile(if1, job.decoding("if1")), new SideFile(if2, job.decoding("if2"))];
  const pending: Entry[] = [];
  let parsed = 0;
  let mismatches = 0;
  let flagOnly = 0;
  job.write("result", "Begin comparing parsed files:\n");
  const reduce = { answered: (entry: Entry) => pending.push(entry) };
  for await (const progress of runPlan(job, { question: QUERIES, map: { answered: () => null }, reduce })) {
    yield progress;
    const [firstLines, secondLines] = [await first.take(pending.length), await second.take(pending.length)];
    for (const [position, entry] of pending.splice(0).entries()) {
      const [one, other] = [firstLines[position], secondLines[position]];
      parsed++;
      if (one === undefined || other === undefined) continue;
      const [a, b] = [readLine(one, "if1", parsed), readLine(other, "if2", parsed)];
      const alike = a.rows === b.rows && a.attributes === b.attributes;
      if (alike && a.flag === b.flag) continue;
      mismatches++;
      if (alike) flagOnly++;
      job.write("result", `#${parsed} mismatch: ${oneLine(job, entry)}\n>${one}\n<${other}\n`);
    }
  }
  const [firstCount, secondCount] = [await first.count(), await second.count()];
  if (firstCount !== parsed || secondCount !== parsed) {
    throw new InputError(
      `if1 has ${plural(firstCount, "line")} and if2 has ${plural(secondCount, "line")}, but the log has ${plural(parsed, "entry that parses", "entries that parse")}.`,
    );
  }
  job.write("result", `\ntotal number mismatch: ${mismatches}, aggregate mismatch: ${flagOnly}\n`);
  yield job.flush();
}
