import type { AccessSummary } from "../../analysis/access/access-summary.ts";
import { builtStatements } from "../../analysis/access/captured-statements.ts";
import type { Effects } from "../../analysis/access/effects.ts";
import type { Analysis } from "../../analysis/analysis.ts";
import { EVERYTHING } from "../../analysis/analyzer.ts";
import { intern } from "../../grammar/text.ts";
import { moduleIn, type Verdict } from "../../impact/catalog-comparison.ts";
import { applyChange, type Changed } from "../../impact/change.ts";
import { EntryComparison } from "../../impact/entry-comparison.ts";
import { Trial } from "../../impact/trial.ts";
import { completeFragment } from "../../logs/captures/fragments.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { InputError } from "../../metadata/errors.ts";
import { readScripts } from "../../schema/schema-file.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { runPlan } from "../pipeline/run.ts";
import type { Affected, Impact } from "../questions/documents.ts";
import { byExecutions, type Completeness, DoubtfulList } from "../questions/doubtful-list.ts";
import { templateKey } from "../template-key.ts";

interface ImpactOnEntry {
  readonly completeness: Completeness;
  readonly usesCatalog: boolean;
  readonly affected: (Verdict & { readonly template: string }) | undefined;
}

const namesCatalogObject = ({ sources, functions, procedures, writes }: Effects): boolean =>
  sources.length + functions.length + procedures.length + writes.length > 0;

async function changerFor({ request }: Job): Promise<(before: Catalog) => Changed> {
  const { change = [], to } = request;
  if (change.length > 0 === (to !== undefined))
    throw new InputError("impact needs either a change or a catalog to go to, and not both.");
  if (to !== undefined) return () => ({ catalog: to, refused: [], refresh: [], warnings: [] });
  const { encoding, variables } = request.settings;
  const garbled: string[] = [];
  const scripts = await readScripts(
    change.map((file) => ({ encoding, variables, ...file })),
    garbled,
  );
  return (before) => {
    const changed = applyChange(before, scripts);
    return { ...changed, warnings: [...garbled, ...changed.warnings] };
  };
}

const distinct = <Item>(items: readonly Item[]): Item[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

/** Reads a job's log, and then says what its change would do. */
export async function* tryChange(job: Job): AsyncGenerator<Progress, Impact> {
  const changer = await changerFor(job);
  const trials = new Map<Catalog, Trial>();
  const trialOf = (catalog: Catalog): Trial => {
    const trial = trials.get(catalog) ?? new Trial(catalog, changer(catalog));
    trials.set(catalog, trial);
    return trial;
  };
  if (job.request.catalog !== undefined) trialOf(job.request.catalog);

  const doubtful = new DoubtfulList((catalog) => trialOf(catalog).gone);
  const lists = { breaks: new Map<string, Affected>(), changes: new Map<string, Affected>() };
  let isScript = false;
  let isCatalogUsed = false;
  const verdictOn = (sql: string, catalog: Catalog): Verdict | undefined => {
    const trial = trialOf(catalog);
    trial.entries ??= new EntryComparison(trial.comparison, job.request.settings, isScript);
    return trial.entries.verdict(sql);
  };
  const map = (entry: Entry, analysis: Analysis<AccessSummary>): ImpactOnEntry => {
    const { sql, inner = [], isStatement } = entry;
    const { catalog, answer } = analysis;
    const texts = [isStatement ? completeFragment(sql) : sql, ...builtStatements(answer, inner).map(completeFragment)];
    const verdicts = texts.flatMap((text) => verdictOn(text, catalog) ?? []);
    const found = verdicts.find(({ breaks }) => breaks) ?? verdicts[0];
    const verdict = found !== undefined && isStatement && trialOf(catalog).replaced.holds(sql) ? undefined : found;
    const completeness = doubtful.completenessOf(entry, analysis, verdict?.breaks ?? false);
    return {
      completeness,
      usesCatalog: namesCatalogObject(answer.effects),
      affected: verdict && { ...verdict, template: templateKey(analysis.template) },
    };
  };
  const reduce = (entry: Entry, { completeness, usesCatalog, affected }: ImpactOnEntry): void => {
    isCatalogUsed ||= usesCatalog;
    doubtful.addAnswer(entry, completeness);
    if (affected === undefined) return;
    const { breaks, template, reason } = affected;
    const list = breaks ? lists.breaks : lists.changes;
    const known = list.get(template) ?? { template, executions: 0, reason: intern(reason) };
    list.set(template, known);
    known.executions += entry.executions;
  };
  yield* runPlan(job, {
    question: EVERYTHING,
    map: {
      startFile(format): void {
        if (isScript || format === "script") for (const trial of trials.values()) trial.entries = undefined;
        isScript = format === "script";
      },
      answered: map,
      skipped({ sql }, _, catalog): void {
        // A script's DECLARE is skipped, but it must still be bound, as later statements use its variables.
        if (isScript) verdictOn(sql, catalog);
      },
    },
    reduce: {
      answered: reduce,
      skipped: (entry, error, catalog) => doubtful.addSkip(entry, error, catalog),
      unseen: (text, catalog) => doubtful.addUnseen(text, catalog),
    },
  });

  const catalogs = await job.catalogsUsed();
  const all = catalogs.map(trialOf);
  // --lenient answers, as incomplete, the entries that would be skipped without it.
  const hasUnseen = doubtful.hasUnanswered || (job.request.settings.lenient && doubtful.coverage.incomplete > 0);
  const isLogUnseen = !isCatalogUsed && (hasUnseen || job.otherDatabases > 0);
  const survives = (module: string): boolean =>
    all.some(
      ({ changed: { catalog } }) =>
        moduleIn(catalog, module) ?? catalog.lists.leftOut?.some(([name]) => name === module),
    );
  const impact: Impact = {
    breaks: [...lists.breaks.values()].sort(byExecutions),
    changes: [...lists.changes.values()].sort(byExecutions),
    objects: distinct(all.flatMap(({ comparison }) => comparison.failingModules())),
    doubtful: doubtful.toList(catalogs).filter(({ module }) => module === null || survives(module)),
    refused: distinct(all.flatMap(({ changed }) => changed.refused)),
    refresh: distinct(all.flatMap(({ changed }) => changed.refresh)),
    warnings: distinct(all.flatMap(({ changed }) => changed.warnings)),
    coverage: { ...doubtful.coverage, ...(isLogUnseen && { noneAnalysed: true }) },
    notes: job.summary.notes,
  };
  job.hasFailed = isLogUnseen || impact.breaks.length + impact.objects.length + impact.refused.length > 0;
  return impact;
}
