import { type AccessSummary, perSummary, transitiveAccessesOf } from "../../analysis/access/access-summary.ts";
import { type Module, moduleSummaryOf, modulesOf } from "../../analysis/access/module-summary.ts";
import { UnresolvedReferences } from "../../analysis/access/unresolved-references.ts";
import { stringsOf } from "../../analysis/access/unresolved-text.ts";
import type { Analysis } from "../../analysis/analysis.ts";
import type { Diagnostic } from "../../analysis/diagnostics.ts";
import { sentenceOf } from "../../analysis/diagnostics.ts";
import { compareText, detach } from "../../grammar/text.ts";
import type { Entry } from "../../logs/readers/entry.ts";
import { boundedCache } from "../../metadata/cache.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { Reducer } from "../pipeline/plan.ts";
import { unseenTexts } from "../skips.ts";
import { templateKey } from "../template-key.ts";
import { countSkip, emptyCoverage } from "./coverage.ts";
import type { Coverage, Doubt } from "./documents.ts";

/** The names in question, each under every key by which a `DoubtTally` may hold it. */
export type Sought = ReadonlyMap<string, string>;

const reasonFor = (name: string, [cause]: readonly Diagnostic[]): string =>
  `What cannot be seen of it may use ${name}.${cause === undefined ? "" : ` ${sentenceOf(cause)}`}`;

export const byExecutions = <Item extends { executions: number; template: string | null }>(a: Item, b: Item): number =>
  b.executions - a.executions || compareText(a.template ?? "", b.template ?? "");

/** How much of an answered entry was seen, and why the rest matters if it does. */
export type Completeness = "complete" | "incomplete" | { readonly template: string; readonly reason: string };

/** About how many characters of text are remembered, so that each text is searched once. */
const MAX_SEARCHED = 4_000_000;

/** Finds the unseen text that holds some names, and counts how much of a log was seen. */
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
  note(entry: Entry, analysis: Analysis<AccessSummary>, isListed: boolean): Completeness {
    const { answer: summary, catalog } = analysis;
    if (summary.warnings.length === 0) return "complete";
    if (isListed) return "incomplete";
    const name =
      this.soughtIn(summary).name ?? (summary.runsUnseenSql ? this.nameIn([stringsOf(entry.sql)], catalog) : undefined);
    return name === undefined
      ? "incomplete"
      : { template: analysis.template, reason: reasonFor(name, summary.warnings) };
  }

  addNote({ executions }: Entry, note: Completeness): void {
    this.coverage.executions += executions;
    if (note !== "complete") this.coverage.incomplete += executions;
    if (typeof note === "object") this.list(note.template, executions, note.reason);
  }

  /** What a reducer does with the SQL that has no answer. */
  readonly unanswered: Pick<Reducer<never>, "skipped" | "unseen"> = {
    skipped: (entry, error, catalog) => {
      const { sql, executions } = entry;
      countSkip(this.coverage, executions, error);
      this.hasUnanswered ||= !error.harmless;
      this.addUnseen(sql, unseenTexts(entry, error), executions, `It was skipped: ${error.message}`, catalog);
    },
    unseen: (text, catalog) => {
      this.hasUnanswered = true;
      this.addUnseen(text, [text], 1, "It is in no entry.", catalog);
    },
  };

  private addUnseen(sql: string, texts: readonly string[], executions: number, why: string, catalog: Catalog): void {
    const name = this.nameIn(texts, catalog);
    const masked = (): string =>
      sql
        .replace(/(?<![\w@#$])\d[\d.]*/g, "?")
        .replace(/\s+/g, " ")
        .trim();
    if (name !== undefined) this.list(masked(), executions, `It may use ${name}. ${why}`);
  }

  /** The doubtful entries, and then the modules. */
  toList(catalogs: readonly Catalog[]): Doubt[] {
    const inModule = (module: Module, catalog: Catalog): Doubt[] => {
      const { unseen, warnings } = moduleSummaryOf(module, catalog).effects;
      const name = this.nameIn(unseen, catalog);
      return name === undefined
        ? []
        : [
            {
              template: null,
              module: module.name,
              executions: 0,
              reason: reasonFor(name, warnings),
            },
          ];
    };
    const leftOut = (catalog: Catalog): Doubt[] =>
      (catalog.lists.leftOut ?? []).flatMap(([module, sql]) => {
        const name = this.nameIn([sql], catalog);
        return name === undefined
          ? []
          : { template: null, module, executions: 0, reason: `It may use ${name}. It is left out of the catalog.` };
      });
    return [
      ...[...this.found.values()].sort(byExecutions),
      ...catalogs.flatMap((catalog) => [
        ...modulesOf(catalog).flatMap((module) => inModule(module, catalog)),
        ...leftOut(catalog),
      ]),
    ];
  }

  private list(text: string, executions: number, reason: string): void {
    const template = templateKey(text);
    const known = this.found.get(template);
    if (known !== undefined) known.executions += executions;
    else
      this.found.set(detach(template), {
        template: detach(template),
        module: null,
        executions,
        reason: detach(reason),
      });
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
