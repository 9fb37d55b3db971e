import { dependentsOf } from "../../analysis/access/dependents.ts";
import type { Node } from "../../analysis/access/graph.ts";
import { RANKS, type Reach } from "../../analysis/access/reach.ts";
import { reachOf, WorkMemo } from "../../analysis/access/work.ts";
import type { Role } from "../../analysis/bound.ts";
import { detach } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { Job, Progress } from "../job.ts";
import { doubtKeys } from "../report/doubt-tally.ts";
import { templateKey } from "../template-key.ts";
import type { Who, WhoTemplate } from "./documents.ts";
import { byExecutions, Doubts, type Sought } from "./doubts.ts";
import { findSubject, noSuchSubject } from "./subject.ts";

type Way = Pick<WhoTemplate, "role" | "writes" | "via">;

interface Usage extends Pick<WhoTemplate, "template" | "executions" | "last"> {
  readonly ways: Map<string, Way>;
  readonly logins: Set<string>;
  readonly applications: Set<string>;
}

const VERBS = ["insert", "update", "delete"] as const;

const nameOf = (node: Node): string => (node.kind === "column" ? `${node.owner.name}.${node.name}` : node.name);

const highest = (roles: readonly (Role | null | undefined)[]): Role | null =>
  roles.reduce<Role | null>((best, role) => (role && (best === null || RANKS[role] > RANKS[best]) ? role : best), null);

function wayTo(subject: Node, reach: Reach): Way | undefined {
  const uses = [...reach.uses.values()].filter(({ table, column }) => column === subject || table === subject);
  const isModule = subject.kind !== "column" && subject.kind !== "table";
  const written = reach.writtenThrough(subject);
  if (subject.kind === "column" ? uses.length + written.size === 0 : !reach.modules.has(subject)) return undefined;
  const via = isModule ? reach.viaTo(subject) : reach.via({ stops: uses.flatMap(({ stops }) => stops) });
  const role = highest(uses.map((use) => use.role));
  return {
    role: role ?? (subject.kind === "view" && written.size === 0 ? "W" : null),
    writes: VERBS.filter((verb) => written.has(verb) || uses.some(({ writes }) => writes.has(verb))),
    via: via.map(({ name }) => name),
  };
}

function count(usage: Usage, { executions, time, login, application }: Entry): void {
  usage.executions += executions;
  if (time !== undefined && (usage.last === null || time > usage.last)) usage.last = detach(time);
  if (login !== undefined && !usage.logins.has(login)) usage.logins.add(detach(login));
  if (application !== undefined && !usage.applications.has(application)) usage.applications.add(detach(application));
}

function toTemplate({ template, executions, ways, logins, applications, last }: Usage): WhoTemplate {
  const all = [...ways.values()];
  return {
    template,
    executions,
    role: highest(all.map(({ role }) => role)),
    writes: VERBS.filter((verb) => all.some(({ writes }) => writes.includes(verb))),
    via: [...new Set(all.flatMap(({ via }) => via))],
    logins: [...logins].sort(),
    applications: [...applications].sort(),
    last,
  };
}

/** Reads a job's log, and then says who uses what `settings.of` names. */
export async function* findWho(job: Job): AsyncGenerator<Progress, Who> {
  const { catalog: given, settings } = job.request;
  const name = settings.of ?? "";
  const subjects = new Map<Catalog, { node: Node | undefined; sought: Sought }>();
  const subjectIn = (catalog: Catalog): { node: Node | undefined; sought: Sought } => {
    const known = subjects.get(catalog);
    if (known !== undefined) return known;
    const node = findSubject(name, catalog);
    const keys =
      node === undefined ? [] : node.kind === "column" ? doubtKeys(node.owner.name, node.name) : doubtKeys(node.name);
    const subject = { node, sought: new Map(keys.map((key) => [key, nameOf(node as Node)])) };
    subjects.set(catalog, subject);
    return subject;
  };
  if (given !== undefined && subjectIn(given).node === undefined) throw noSuchSubject(name, given);

  const doubts = new Doubts((catalog) => subjectIn(catalog).sought);
  const usages = new Map<string, Usage>();
  const ways = new WorkMemo(
    (work) => {
      const { node } = subjectIn(work.catalog);
      const way = node && wayTo(node, reachOf(work));
      return { way, key: JSON.stringify(way ?? null) };
    },
    ({ key }) => key.length,
  );
  yield* job.followAll({
    answered(entry, analysis): void {
      const { way, key } = ways.get(analysis.answer);
      doubts.addAnswer(entry, analysis, way !== undefined);
      if (way === undefined) return;
      const template = templateKey(analysis.template);
      const usage = usages.get(template) ?? {
        template,
        executions: 0,
        last: null,
        ways: new Map(),
        logins: new Set(),
        applications: new Set(),
      };
      usages.set(template, usage);
      usage.ways.set(key, way);
      count(usage, entry);
    },
    skipped: (entry, error, catalog) => doubts.addSkip(entry, error, catalog),
    unseen: (text, catalog) => doubts.addUnseen([text], 1, "It is in no entry.", catalog),
  });

  const catalogs = await job.catalogsUsed();
  const holder = catalogs.findLast((catalog) => subjectIn(catalog).node !== undefined);
  if (holder === undefined) throw noSuchSubject(name, catalogs[0] as Catalog);
  const node = subjectIn(holder).node as Node;
  return {
    of: nameOf(node),
    templates: [...usages.values()].map(toTemplate).sort(byExecutions),
    dependents: dependentsOf(node, holder),
    doubtful: doubts.toList([holder]),
    coverage: doubts.coverage,
    notes: job.summary.notes,
  };
}
