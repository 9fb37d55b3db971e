import { borrowCodes } from "../grammar/characters.ts";
import { parse } from "../grammar/parse.ts";
import { detach } from "../grammar/text.ts";
import type { Catalog } from "../metadata/catalog.ts";
import { Binding } from "./binder/binding.ts";
import { procedureTest } from "./binder/objects.ts";
import { requireQuery } from "./binder/require-query.ts";
import { bindText } from "./binder/statements.ts";
import type { Bound } from "./bound.ts";
import type { Setup } from "./count/setup.ts";
import { type Usage, usageOf } from "./roles.ts";
import type { Script } from "./script.ts";
import { ShapeCache, shapeHash } from "./shape-cache.ts";
import { templateOf } from "./template.ts";

export interface AnalysisOptions {
  readonly expandViews?: boolean | undefined;
  readonly mentions?: boolean;
  readonly lenient?: boolean | undefined;
  readonly quotedIdentifier?: boolean | undefined;
}

/** What all entries of one shape have in common. */
interface Facts {
  readonly catalog: Catalog;
  readonly usage: Usage;
  readonly warnings: readonly string[];
  readonly namesOtherRelease: boolean;
  template: string | undefined;
}

const NO_SETUPS: readonly Setup[] = [];

/** About what a column costs in the facts of a shape, in bytes. */
const COLUMN_SIZE = 80;

function bindEntry(sql: string, catalog: Catalog, options: AnalysisOptions, script: Script | undefined): Bound {
  const parsed = parse(
    sql,
    script?.quotedIdentifier ?? options.quotedIdentifier ?? !catalog.bundled,
    procedureTest(catalog),
  );
  const binding = new Binding(parsed, catalog, options.lenient ? "lenient" : "strict", script?.locals);
  binding.listsMentions = options.mentions ?? false;
  try {
    bindText(binding);
  } catch (thrown) {
    script?.record(parsed, undefined);
    throw thrown;
  }
  script?.record(parsed, binding.bound);
  return requireQuery(binding);
}

/** What is known of an entry that parses. */
export class Analysis {
  readonly catalog: Catalog;
  readonly usage: Usage;
  readonly warnings: readonly string[];
  readonly namesOtherRelease: boolean;
  /** What the earlier statements of its script set up. */
  readonly earlier: readonly Setup[];
  private readonly facts: Facts;
  private source: Bound | (() => Bound);

  constructor(facts: Facts, source: Bound | (() => Bound), earlier: readonly Setup[]) {
    this.catalog = facts.catalog;
    this.usage = facts.usage;
    this.warnings = facts.warnings;
    this.namesOtherRelease = facts.namesOtherRelease;
    this.earlier = earlier;
    this.facts = facts;
    this.source = source;
  }

  /** An entry of a known shape is parsed only if somebody asks for this. */
  get bound(): Bound {
    if (typeof this.source === "function") this.source = this.source();
    return this.source;
  }

  get template(): string {
    this.facts.template ??= detach(templateOf(this.bound));
    return this.facts.template;
  }
}

/** Turns entries into facts, under one set of options. */
export class Analyzer {
  private readonly options: AnalysisOptions;
  private readonly caches = new Map<Catalog, ShapeCache<Facts>>();

  constructor(options: AnalysisOptions) {
    this.options = options;
  }

  /** Throws a Fault for an entry that must be skipped. */
  analyze(sql: string, catalog: Catalog, script?: Script): Analysis {
    // A script's statement depends on those before it, so its shape does not settle its answer.
    const cache = script === undefined ? this.cacheFor(catalog) : undefined;
    const codes = borrowCodes(sql);
    const hash = shapeHash(sql, codes);
    const known = cache?.find(sql, codes, hash);
    if (known !== undefined)
      return new Analysis(known, () => bindEntry(sql, catalog, this.options, undefined), NO_SETUPS);
    const earlier = script?.setups ?? NO_SETUPS;
    const bound = bindEntry(sql, catalog, this.options, script);
    const usage = usageOf(bound, this.options.expandViews ?? false);
    const facts = {
      catalog,
      usage,
      warnings: bound.warnings,
      namesOtherRelease: bound.namesOtherRelease,
      template: undefined,
    };
    cache?.offer(bound, hash, facts, COLUMN_SIZE * (usage.columns.length + 4));
    return new Analysis(facts, bound, earlier);
  }

  private cacheFor(catalog: Catalog): ShapeCache<Facts> {
    let cache = this.caches.get(catalog);
    if (cache === undefined) {
      cache = new ShapeCache();
      this.caches.set(catalog, cache);
    }
    return cache;
  }
}
