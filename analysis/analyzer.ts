import { parse } from "../grammar/parse.ts";
import { Fault } from "../grammar/skip.ts";
import type { Catalog } from "../metadata/catalog.ts";
import { type AccessSummary, summariseAccesses } from "./access/access-summary.ts";
import { type Captured, withInnerStatements } from "./access/captured-statements.ts";
import { Analysis, type Facts } from "./analysis.ts";
import { Binding } from "./binder/binding.ts";
import { requireAccess, requireQuery } from "./binder/nothing-to-answer.ts";
import { procedureTest } from "./binder/objects.ts";
import { bindText } from "./binder/statements.ts";
import type { Bound } from "./bound.ts";
import type { Setup } from "./count/setup.ts";
import { attempt, type Diagnostic } from "./diagnostics.ts";
import { type Usage, usageOf } from "./roles.ts";
import { leavesNoScriptState, type Script } from "./script.ts";
import { slotsOf } from "./shapes/literal-slots.ts";
import { Pattern } from "./shapes/pattern.ts";
import { ShapeCache } from "./shapes/shape-cache.ts";

export interface AnalysisOptions {
  readonly expandViews?: boolean | undefined;
  /** Whether to list the aliases, variables and constants too, which `debug` prints. */
  readonly mentions?: boolean;
  readonly lenient?: boolean | undefined;
  readonly quotedIdentifier?: boolean | undefined;
  /** The database that the catalog is of. A name with another in front is remote. */
  readonly database?: string | undefined;
}

/** What a mode wants to know of each entry. The answer must not depend on the entry's constants. */
export interface Question<Answer> {
  /** Whether writes and calls count, or queries alone. */
  readonly followsCalls: boolean;
  /** Set to have each statement listed with its errors. An entry is then answered even if no statement binds. */
  readonly listsStatements?: true;
  /** `size` is about what the answer takes to keep, in bytes. */
  ask(bound: Bound, options: AnalysisOptions): { answer: Answer; warnings: readonly Diagnostic[]; size: number };
  /** Adds the statements that a capture saw running inside an entry to the entry's own answer. `own` is a Fault where it has none. */
  join?(own: Answer | Fault, entry: Captured, ask: (sql: string) => Answer | Fault, catalog: Catalog): Answer & Warned;
}

interface Warned {
  readonly warnings: readonly Diagnostic[];
}

const COLUMN_SIZE = 80;

/** The columns of an entry's queries. */
export const QUERIES: Question<Usage> = {
  followsCalls: false,
  ask(bound, { expandViews = false }) {
    const answer = usageOf(bound, expandViews);
    return { answer, warnings: bound.warnings, size: COLUMN_SIZE * (answer.columns.length + 4) };
  },
};

/** Everything that an entry may read or write. */
export const EVERYTHING: Question<AccessSummary> = {
  followsCalls: true,
  ask(bound) {
    const answer = summariseAccesses(bound);
    const { touches, writes, unseen } = answer.effects;
    const columns = writes.reduce((count, write) => count + write.columns.length, touches.length);
    return { answer, warnings: answer.warnings, size: COLUMN_SIZE * (columns + 4) + unseen.join().length };
  },
  join: withInnerStatements,
};

const NO_SETUPS: readonly Setup[] = [];

/** The shapes seen under one catalog and one meaning of double quotes. */
class Shapes<Answer> extends ShapeCache<Facts<Answer>> {
  readonly bind: (sql: string) => Bound;

  constructor(bind: (sql: string) => Bound) {
    super();
    this.bind = bind;
  }
}

function patternOf(bound: Bound): Pattern | undefined {
  const slots = slotsOf(bound);
  return slots && Pattern.of(bound.parsed.sql, slots);
}

/** Answers one question about entries, under one set of options. */
export class Analyzer<Answer> {
  /** The columns that it has bound so far, which is what its time goes on. */
  effort = 0;
  /** The texts so far whose shape it did not know. */
  misses = 0;
  private readonly question: Question<Answer>;
  private readonly options: AnalysisOptions;
  private readonly caches = new Map<Catalog, Shapes<Answer>[]>();

  constructor(question: Question<Answer>, options: AnalysisOptions) {
    this.question = question;
    this.options = options;
  }

  /** Throws a Fault for an entry that must be skipped. */
  analyze(sql: string, catalog: Catalog, script?: Script): Analysis<Answer> {
    const quotedIdentifier = script?.quotedIdentifier ?? this.options.quotedIdentifier ?? !catalog.bundled;
    const earlier = script?.setups ?? NO_SETUPS;
    // The shape of a script's statement settles its answer only if it rests on no earlier one.
    const cache = script?.bearsOn(sql) ? undefined : this.cacheFor(catalog, quotedIdentifier, script !== undefined);
    const known = cache?.find(sql);
    if (cache !== undefined && known !== undefined)
      return new Analysis(known.value, { sql, pattern: known.pattern, cache }, earlier);
    this.misses++;
    const bound = this.bind(sql, catalog, quotedIdentifier, script);
    this.effort += bound.reads.length;
    const { answer, warnings, size } = this.question.ask(bound, this.options);
    const facts = { catalog, answer, warnings, namesOtherRelease: bound.namesOtherRelease, template: undefined };
    if (script === undefined || (script.setups === earlier && leavesNoScriptState(bound)))
      cache?.offer(sql, () => patternOf(bound), facts, size);
    return new Analysis(facts, bound, earlier);
  }

  /** Throws a Fault for an entry that must be skipped. */
  analyzeCaptured(entry: Captured, catalog: Catalog): Analysis<Answer> {
    const analyze = (sql: string): Analysis<Answer> | Fault => attempt(() => this.analyze(sql, catalog));
    const own = entry.fault ?? analyze(entry.sql);
    const ask = (sql: string): Answer | Fault => {
      const inner = analyze(sql);
      return inner instanceof Fault ? inner : inner.answer;
    };
    const answer = this.question.join?.(own instanceof Fault ? own : own.answer, entry, ask, catalog);
    if (answer === undefined) {
      if (own instanceof Fault) throw own;
      return own;
    }
    // An entry that does not bind has no template of its own, so it takes that of its first statement.
    const named = own instanceof Fault ? entry.inner.map(analyze).find((inner) => inner instanceof Analysis) : own;
    if (named === undefined) {
      const isHarmless = (sql: string): boolean => (analyze(sql) as Fault).isHarmless;
      (own as Fault).isHarmless &&= entry.cut === undefined && entry.inner.every(isHarmless);
      throw own;
    }
    const { namesOtherRelease, template } = named;
    return new Analysis(
      { catalog, answer, warnings: answer.warnings, namesOtherRelease, template },
      named.source,
      NO_SETUPS,
    );
  }

  private bind(sql: string, catalog: Catalog, quotedIdentifier: boolean, script?: Script): Bound {
    const { options } = this;
    const parsed = parse(sql, quotedIdentifier, procedureTest(catalog));
    const binding = new Binding(parsed, catalog, options.lenient ? "lenient" : "strict", script?.locals);
    binding.listsMentions = options.mentions ?? false;
    binding.followsCalls = this.question.followsCalls;
    binding.database = options.database?.toLowerCase();
    if (this.question.listsStatements) binding.bound.statements = [];
    try {
      bindText(binding);
    } catch (thrown) {
      script?.record(parsed, undefined);
      throw thrown;
    }
    script?.record(parsed, binding.bound);
    if (this.question.listsStatements) return binding.bound;
    return binding.followsCalls ? requireAccess(binding) : requireQuery(binding);
  }

  private cacheFor(catalog: Catalog, quotedIdentifier: boolean, inScript: boolean): Shapes<Answer> {
    if (!this.caches.has(catalog)) this.caches.set(catalog, []);
    const caches = this.caches.get(catalog) as Shapes<Answer>[];
    const at = Number(quotedIdentifier) + 2 * Number(inScript);
    caches[at] ??= new Shapes((sql) => this.bind(sql, catalog, quotedIdentifier));
    return caches[at];
  }
}
