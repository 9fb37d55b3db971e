import { type AccessSummary, summariseAccesses, transitiveAccessesOf } from "../analysis/access/access-summary.ts";
import type { Analysis } from "../analysis/analysis.ts";
import { type AnalysisOptions, Analyzer, type Question } from "../analysis/analyzer.ts";
import type { Bound } from "../analysis/bound.ts";
import { attempt } from "../analysis/diagnostics.ts";
import { Script } from "../analysis/script.ts";
import { Fault } from "../grammar/skip.ts";
import { detach } from "../grammar/text.ts";
import type { CatalogComparison, Verdict } from "./catalog-comparison.ts";
import { reasonOf, type Signature, type SignatureBuilder } from "./signature.ts";

interface SignedEntry {
  /** The text that the signature is of. It finds statements and names by their text and place, which constants change. */
  readonly sql: string;
  readonly signature: Signature;
  readonly summary: AccessSummary;
}

const NAME_SIZE = 200;

/** An entry under one of the two catalogs. */
class Side {
  private readonly builder: SignatureBuilder;
  private readonly analyzer: Analyzer<SignedEntry>;
  private readonly script: Script | undefined;

  constructor(builder: SignatureBuilder, options: AnalysisOptions, isScript: boolean) {
    const question: Question<SignedEntry> = {
      followsCalls: true,
      listsStatements: true,
      ask: (bound) => ({ answer: this.signatureOf(bound), warnings: [], size: NAME_SIZE * (bound.reads.length + 4) }),
    };
    this.builder = builder;
    this.analyzer = new Analyzer(question, options);
    this.script = isScript ? new Script() : undefined;
  }

  signatureOf(bound: Bound): SignedEntry {
    return {
      sql: detach(bound.parsed.sql),
      signature: this.builder.signature(bound.statements ?? []),
      summary: summariseAccesses(bound),
    };
  }

  analyze(sql: string): Analysis<SignedEntry> | Fault {
    return attempt(() => this.analyzer.analyze(sql, this.builder.catalog, this.script));
  }
}

/** Binds the entries of one file before and after a change. */
export class EntryComparison {
  private readonly comparison: CatalogComparison;
  private readonly sides: readonly [Side, Side];
  private readonly verdicts = new WeakMap<
    SignedEntry,
    { readonly before: SignedEntry; readonly verdict: Verdict | undefined }
  >();

  constructor(comparison: CatalogComparison, options: AnalysisOptions, isScript: boolean) {
    const { before, after } = comparison;
    // What a quoted name means is up to the log's clients, whichever catalog comes next.
    const settled = { ...options, quotedIdentifier: options.quotedIdentifier ?? !before.catalog.bundled };
    this.comparison = comparison;
    this.sides = [new Side(before, settled, isScript), new Side(after, settled, isScript)];
  }

  verdict(sql: string): Verdict | undefined {
    const [before, after] = [this.sides[0].analyze(sql), this.sides[1].analyze(sql)];
    if (before instanceof Fault) return undefined;
    if (after instanceof Fault) return { breaks: true, reason: reasonOf(after) };
    const known = this.verdicts.get(after.answer);
    if (known?.before === before.answer) return known.verdict;
    // Each side has a cache of its own, and may know the shape from another entry.
    const [was, is] =
      before.answer.sql === after.answer.sql
        ? [before.answer, after.answer]
        : [this.sides[0].signatureOf(before.bound), this.sides[1].signatureOf(after.bound)];
    const verdict = this.comparison.verdict(was.signature, is.signature, transitiveAccessesOf(is.summary));
    this.verdicts.set(after.answer, { before: before.answer, verdict });
    return verdict;
  }
}
