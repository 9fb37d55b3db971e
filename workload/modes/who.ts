import { type AccessSummary, perSummary, transitiveAccessesOf } from "../../analysis/access/access-summary.ts";
import { type Entity, fullName } from "../../analysis/access/dependencies.ts";
import { dependentsOf } from "../../analysis/access/dependents.ts";
import { RANKS, type TransitiveAccesses } from "../../analysis/access/transitive-accesses.ts";
import { referenceKeys } from "../../analysis/access/unresolved-references.ts";
import type { Analysis } from "../../analysis/analysis.ts";
import { EVERYTHING } from "../../analysis/analyzer.ts";
import type { Role } from "../../analysis/bound.ts";
import { detach, intern } from "../../grammar/text.ts";
import { WRITE_VERBS } from "../../grammar/write-tree.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { runPlan } from "../pipeline/run.ts";
import type { Who, WhoTemplate } from "../questions/documents.ts";
import { byExecutions, type Completeness, DoubtfulList, type Sought } from "../questions/doubtful-list.ts";
import { findSubject, noSuchSubject } from "../questions/subject.ts";
import { templateKey } from "../template-key.ts";

type Way = Pick<WhoTemplate, "role" | "writes" | "via">;

/** A log may have very many templates, so the sets of names are made only when they are needed. */
interface TemplateUsage extends Pick<WhoTemplate, "template" | "executions" | "last"> {
  ways: readonly Way[];
  logins: Set<string> | undefined;
  applications: Set<string> | undefined;
}

interface Subject {
  readonly node: Entity | undefined;
  readonly sought: Sought;
}

interface UseOfEntry {
  readonly completeness: Completeness;
  /** `key` is the JSON of `way`, by which equal ones are shared. */
  readonly use: { readonly template: string; readonly way: Way; readonly key: string } | undefined;
}

const highest = (roles: readonly (Role | null | undefined)[]): Role | null =>
  roles.reduce<Role | null>((best, role) => (role && (best === null || RANKS[role] > RANKS[best]) ? role : best), null);

function wayTo(subject: Entity, transitive: TransitiveAccesses): Way | undefined {
  const uses = [...transitive.uses.values()].filter(({ table, column }) => column === subject || table === subject);
  const isModule = subject.kind !== "column" && subject.kind !== "table";
  const written = transitive.writtenThrough(subject);
  if (subject.kind === "column" ? uses.length + written.size === 0 : !transitive.modules.has(subject)) return undefined;
  const via = isModule ? transitive.viaTo(subject) : transitive.via({ nodes: uses.flatMap(({ nodes }) => nodes) });
  const role = highest(uses.map((use) => use.role));
  return {
    role: role ?? (subject.kind === "view" && written.size === 0 ? "W" : null),
    writes: WRITE_VERBS.filter((verb) => written.has(verb) || uses.some(({ writes }) => writes.has(verb))),
    via: via.map(({ name }) => name),
  };
}

const keysOf = (node: Entity): string[] =>
  node.kind === "column" ? referenceKeys(node.owner.name, node.name) : referenceKeys(node.name);

const withName = (names: Set<string> | undefined, name: string | undefined): Set<string> | undefined =>
  name === undefined || names?.has(name) ? names : (names ?? new Set<string>()).add(intern(name));

function count(usage: TemplateUsage, { executions, time, login, application }: Entry, way: Way): void {
  usage.executions += executions;
  if (!usage.ways.includes(way)) usage.ways = usage.ways.concat(way);
  if (time !== undefined && (usage.last === null || time > usage.last)) usage.last = detach(time);
  usage.logins = withName(usage.logins, login);
  usage.applications = withName(usage.applications, application);
}

function toTemplate({ template, executions, ways: all, logins, applications, last }: TemplateUsage): WhoTemplate {
  return {
    template,
    executions,
    role: highest(all.map(({ role }) => role)),
    writes: WRITE_VERBS.filter((verb) => all.some(({ writes }) => writes.includes(verb))),
    via: [...new Set(all.flatMap(({ via }) => via))],
    logins: [...(logins ?? [])].sort(),
    applications: [...(applications ?? [])].sort(),
    last,
  };
}

/** Collects the templates that use one column, table or module. */
class UserSearch {
  readonly doubtful = new DoubtfulList((catalog) => this.subjectIn(catalog).sought);
  private readonly name: string;
  private readonly subjects = new Map<Catalog, Subject>();
  private readonly usages = new Map<string, TemplateUsage>();
  private readonly distinctWays = new Map<string, Way>();
  private readonly wayOf = perSummary(
    (summary) => {
      const { node } = this.subjectIn(summary.catalog);
      const way = node && wayTo(node, transitiveAccessesOf(summary));
      return { way, key: JSON.stringify(way ?? null) };
    },
    ({ key }) => key.length,
  );

  constructor(name: string, catalog: Catalog | undefined) {
    this.name = name;
    if (catalog !== undefined && this.subjectIn(catalog).node === undefined) throw noSuchSubject(name, catalog);
  }

  map(entry: Entry, analysis: Analysis<AccessSummary>): UseOfEntry {
    const { way, key } = this.wayOf(analysis.answer);
    const completeness = this.doubtful.completenessOf(entry, analysis, way !== undefined);
    return { completeness, use: way && { template: templateKey(analysis.template), way, key } };
  }

  reduce(entry: Entry, { completeness, use }: UseOfEntry): void {
    this.doubtful.addAnswer(entry, completeness);
    if (use === undefined) return;
    const { template, way, key } = use;
    const usage = this.usages.get(template) ?? {
      template,
      executions: 0,
      last: null,
      ways: [],
      logins: undefined,
      applications: undefined,
    };
    this.usages.set(template, usage);
    if (!this.distinctWays.has(key)) this.distinctWays.set(key, way);
    count(usage, entry, this.distinctWays.get(key) as Way);
  }

  toWho(catalogs: readonly Catalog[], notes: string[]): Who {
    const owner = catalogs.findLast((catalog) => this.subjectIn(catalog).node !== undefined);
    if (owner === undefined) throw noSuchSubject(this.name, catalogs[0] as Catalog);
    const node = this.subjectIn(owner).node as Entity;
    return {
      of: fullName(node),
      templates: [...this.usages.values()].map(toTemplate).sort(byExecutions),
      dependents: dependentsOf(node, owner),
      doubtful: this.doubtful.toList([owner]),
      coverage: this.doubtful.coverage,
      notes,
    };
  }

  private subjectIn(catalog: Catalog): Subject {
    const known = this.subjects.get(catalog);
    if (known !== undefined) return known;
    const node = findSubject(this.name, catalog);
    const keys = node === undefined ? [] : keysOf(node);
    const subject = { node, sought: new Map(keys.map((key) => [key, fullName(node as Entity)])) };
    this.subjects.set(catalog, subject);
    return subject;
  }
}

/** Reads a job's log once, and then says who uses each thing that `settings.of` names. */
export async function* findWho(job: Job): AsyncGenerator<Progress, Who[]> {
  const searches = (job.request.settings.of ?? []).map((name) => new UserSearch(name, job.request.catalog));
  yield* runPlan<AccessSummary, UseOfEntry[], undefined>(job, {
    question: EVERYTHING,
    map: { answered: (entry, analysis) => searches.map((search) => search.map(entry, analysis)) },
    reduce: {
      answered(entry, uses): void {
        for (const [at, search] of searches.entries()) search.reduce(entry, uses[at] as UseOfEntry);
      },
      skipped(entry, error, catalog): void {
        for (const { doubtful } of searches) doubtful.addSkip(entry, error, catalog);
      },
      unseen(text, catalog): void {
        for (const { doubtful } of searches) doubtful.addUnseen(text, catalog);
      },
    },
  });
  const catalogs = await job.catalogsUsed();
  return searches.map((search) => search.toWho(catalogs, job.summary.notes));
}
