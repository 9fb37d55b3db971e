import { type AccessSummary, perSummary, transitiveAccessesOf } from "../../analysis/access/access-summary.ts";
import { moduleSummaryOf, modulesOf } from "../../analysis/access/module-summary.ts";
import { UnresolvedReferences } from "../../analysis/access/unresolved-references.ts";
import { stringsOf } from "../../analysis/access/unresolved-text.ts";
import type { Analysis } from "../../analysis/analysis.ts";
import { type Diagnostic, sentenceOf } from "../../analysis/diagnostics.ts";
import { compareText, detach } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import { boundedCache } from "../../metadata/cache.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { type SkipDetails, unseenTexts } from "../skips.ts";
import { templateKey } from "../template-key.ts";
import { countSkip, emptyCoverage } from "./coverage.ts";
import type { Coverage, Doubt } from "./documents.ts";

/** The names to search for, each under every key that `UnresolvedReferences` may have for it. */
export type Sought = ReadonlyMap<string, string>;

const reasonFor = (name: string, [cause]: readonly Diagnostic[]): string =>
  `What cannot be seen of it may use ${name}.${cause === undefined ? "" : ` ${sentenceOf(cause)}`}`;

/** Stands in for the template of SQL that does not parse: `where id = 7` gives `where id = ?`. */
const masked = (sql: string): string =>
  sql
    .replace(/(?<![\w@#$])\d[\d.]*/g, "?")
    .replace(/\s+/g, " ")
    .trim();

export const byExecutions = <Item extends { executions: number; template: string | null }>(a: Item, b: Item): number =>
  b.executions - a.executions || compareText(a.template ?? "", b.template ?? "");

/** Whether an entry was fully analysed. The object form is for one whose unanalysed SQL may use a sought name. */
export type Completeness = "complete" | "incomplete" | { readonly template: string; readonly reason: string };

/** About how many characters of text are remembered, so that each text is searched once. */
const MAX_SEARCHED = 4_000_000;

/** Lists the unanalysed SQL that mentions a sought name, and counts how much of a log was analysed. */
export class DoubtfulList {
  readonly coverage: Coverage = emptyCoverage();
  /** Whether the log has SQL that may touch something, and that got no answer. */
  hasUnanswered = false;
  private readonly sought: (catalog: Catalog) => Sought;
  private readonly found = new Map<string, Doubt>();
  private readonly texts = boundedCache<string, { name: string | undefined }>(
    MAX_SEARCHED,
    (_, key) => key.length + 64,
  );
  private readonly soughtIn = perSummary(
    (summary) => ({ name: this.nameIn(transitiveAccessesOf(summary).unseen, summary.catalog) }),
    () => 0,
  );

  constructor(sought: (catalog: Catalog) => Sought) {
    this.sought = sought;
  }

  /** `isListed` says that the entry is in another list already. */
  completenessOf(entry: Entry, analysis: Analysis<AccessSummary>, isListed: boolean): Completeness {
    const { answer: summary, catalog } = analysis;
    if (summary.warnings.length === 0) return "complete";
    if (isListed) return "incomplete";
    const name =
      this.soughtIn(summary).name ?? (summary.runsUnseenSql ? this.nameIn([stringsOf(entry.sql)], catalog) : undefined);
    return name === undefined
      ? "incomplete"
      : { template: analysis.template, reason: reasonFor(name, summary.warnings) };
  }

  addAnswer({ executions }: Entry, completeness: Completeness): void {
    this.coverage.executions += executions;
    if (completeness !== "complete") this.coverage.incomplete += executions;
    if (typeof completeness === "object") this.list(completeness.template, executions, completeness.reason);
  }

  addSkip(entry: Entry, error: SkipDetails, catalog: Catalog): void {
    const { sql, executions } = entry;
    countSkip(this.coverage, executions, error);
    this.hasUnanswered ||= !error.harmless;
    const name = this.nameIn(unseenTexts(entry, error), catalog);
    if (name !== undefined) this.list(masked(sql), executions, `It may use ${name}. It was skipped: ${error.message}`);
  }

  /** Adds SQL that ran and is in no entry. */
  addUnseen(sql: string, catalog: Catalog): void {
    this.hasUnanswered = true;
    const name = this.nameIn([sql], catalog);
    if (name !== undefined) this.list(masked(sql), 1, `It may use ${name}. It is in no entry.`);
  }

  /** The doubtful entries, and then the modules. */
  toList(catalogs: readonly Catalog[]): Doubt[] {
    const list = [...this.found.values()].sort(byExecutions);
    const addModule = (module: string, reason: string): number =>
      list.push({ template: null, module, executions: 0, reason });
    for (const catalog of catalogs) {
      for (const module of modulesOf(catalog)) {
        const { unseen, warnings } = moduleSummaryOf(module, catalog).effects;
        const name = this.nameIn(unseen, catalog);
        if (name !== undefined) addModule(module.name, reasonFor(name, warnings));
      }
      for (const [module, sql] of catalog.lists.leftOut ?? []) {
        const name = this.nameIn([sql], catalog);
        if (name !== undefined) addModule(module, `It may use ${name}. It is left out of the catalog.`);
      }
    }
    return list;
  }

  private list(text: string, executions: number, reason: string): void {
    const key = templateKey(text);
    const item = this.found.get(key) ?? { template: detach(key), module: null, executions: 0, reason: detach(reason) };
    item.executions += executions;
    this.found.set(item.template as string, item);
  }

  private nameIn(texts: Iterable<string>, catalog: Catalog): string | undefined {
    const sought = this.sought(catalog);
    for (const text of sought.size === 0 ? [] : texts) {
      const key = `${catalog.name}\n${text}`;
      if (!this.texts.has(key)) {
        const tally = new UnresolvedReferences();
        tally.add(text, catalog);
        this.texts.set(key, { name: [...tally.names].map((name) => sought.get(name)).find(Boolean) });
      }
      const name = this.texts.get(key)?.name;
      if (name !== undefined) return name;
    }
    return undefined;
  }
}
