import { Fault } from "../grammar/skip.ts";
import { detach, intern } from "../grammar/text.ts";
import type { Catalog } from "../metadata/catalog.ts";
import type { Bound } from "./bound.ts";
import type { Setup } from "./count/setup.ts";
import { attempt, type Diagnostic } from "./diagnostics.ts";
import type { Usage } from "./roles.ts";
import { slotsOf } from "./shapes/literal-slots.ts";
import { OutputTemplate } from "./shapes/output-template.ts";
import { NUMBER_SLOT, type Pattern } from "./shapes/pattern.ts";
import { templateOf } from "./template.ts";
import { rowWidth, TypeInference } from "./type-inference.ts";

/** A text that a mode makes of an entry, and in which it prints the entry's constants. */
export interface Description<Answer = Usage> {
  /** Undefined where the entry has none. */
  of(analysis: Analysis<Answer>): string | undefined;
  /** What it does to a constant's text. */
  readonly encode?: (constant: string) => string;
}

/** A literal slot that bears on the width of a row. Constants of one key have one type. */
interface WidthSlot {
  readonly at: number;
  keyOf(constant: string): string;
}

const numberKey = (text: string): string =>
  /^\d{1,9}$/.test(text) ? "int" : /^\d*\.\d*$/.test(text) ? "decimal" : /^[\d.]+e/i.test(text) ? "float" : text;
const stringKey = (text: string): string => (/['\\]/.test(text) ? `'${text}` : String(text.length));

/** What all entries of one shape have in common. */
export interface Facts<Answer> {
  readonly catalog: Catalog;
  readonly answer: Answer;
  readonly warnings: readonly Diagnostic[];
  /** Whether a prefix such as `DR7..PhotoObj` names another SDSS release than the catalog's. */
  readonly namesOtherRelease: boolean;
  template: string | undefined;
  /** How often a mode has wanted more of the shape. */
  wanted?: number;
  outputTemplates?: Map<
    Description<Answer>,
    { readonly earlier: readonly Setup[]; readonly outputTemplate: OutputTemplate | undefined }
  >;
  /** The slots that bear on the width of a row, and the widths by the literals in them. */
  widths?: { readonly slots: readonly WidthSlot[]; readonly known: Map<string, number | null> };
}

/** An entry whose shape is in a cache. */
export interface CachedShape {
  readonly sql: string;
  readonly pattern: Pattern;
  readonly cache: { bind(sql: string): Bound; grow(size: number): void };
}

/** An output template costs three bindings, which a rare shape does not pay back. */
const USES_BEFORE_TEMPLATE = 3;
const MAX_WIDTHS = 256;

/** The slots are taken from the pattern's own text, as another text that fits the pattern may have other ones. */
function slotsOfWidth({ cache, pattern }: CachedShape): WidthSlot[] {
  const bound = cache.bind(pattern.text);
  const types = new TypeInference(bound);
  rowWidth(bound, types);
  return (slotsOf(bound) ?? []).flatMap(({ own, kind }, at) => {
    const read = types.constants.filter(({ start, end }) => start <= own && own < end);
    const isSize = read.some(({ start }) => start < own);
    return read.length === 0 ? [] : { at, keyOf: isSize ? String : kind === NUMBER_SLOT ? numberKey : stringKey };
  });
}

/** What is known of an entry that parses. */
export class Analysis<Answer = Usage> {
  readonly catalog: Catalog;
  readonly answer: Answer;
  readonly warnings: readonly Diagnostic[];
  readonly namesOtherRelease: boolean;
  /** What the earlier statements of its script set up. */
  readonly earlier: readonly Setup[];
  private readonly facts: Facts<Answer>;
  private readonly known: CachedShape | undefined;
  private own: Bound | undefined;
  private held: string[] | undefined;

  constructor(facts: Facts<Answer>, source: Bound | CachedShape, earlier: readonly Setup[]) {
    this.catalog = facts.catalog;
    this.answer = facts.answer;
    this.warnings = facts.warnings;
    this.namesOtherRelease = facts.namesOtherRelease;
    this.earlier = earlier;
    this.facts = facts;
    this.known = "pattern" in source ? source : undefined;
    this.own = "pattern" in source ? undefined : source;
  }

  /** An entry of a known shape is parsed only if somebody asks for this. */
  get bound(): Bound {
    this.own ??= this.known?.cache.bind(this.known.sql);
    return this.own as Bound;
  }

  /** What another analysis of the same text can be made from. */
  get source(): Bound | CachedShape {
    return this.own ?? (this.known as CachedShape);
  }

  /** Says whether its shape is in the cache, and if so counts some more bytes as kept for the shape. */
  keeps(size: number): boolean {
    this.known?.cache.grow(size);
    return this.known !== undefined;
  }

  get template(): string {
    this.facts.template ??= intern(templateOf(this.bound));
    return this.facts.template;
  }

  /** The bytes in a row of its last query, or null if any column's width is unknown. */
  get width(): number | null {
    const { facts, known } = this;
    if (known === undefined || facts.outputTemplates === undefined)
      return rowWidth(this.bound, new TypeInference(this.bound));
    facts.widths ??= { slots: slotsOfWidth(known), known: new Map() };
    const constants = this.constants(known);
    let key = "";
    for (const { at, keyOf } of facts.widths.slots) key += `${keyOf(constants[at] as string)}\0`;
    const kept = facts.widths.known.get(key);
    if (kept !== undefined) return kept;
    const width = rowWidth(this.bound, new TypeInference(this.bound));
    if (facts.widths.known.size < MAX_WIDTHS) facts.widths.known.set(detach(key), width);
    return width;
  }

  /** The description's text. For a common shape, it is made by filling in this entry's constants. */
  describe(description: Description<Answer>): string | undefined {
    const { facts, known } = this;
    if (known === undefined) return description.of(this);
    const kept = facts.outputTemplates?.get(description);
    if (kept?.earlier === this.earlier)
      return kept.outputTemplate?.fill(this.constants(known), description.encode) ?? description.of(this);
    const text = description.of(this);
    facts.wanted = (facts.wanted ?? 0) + 1;
    if (facts.wanted >= USES_BEFORE_TEMPLATE) this.makeOutputTemplate(description, known, text);
    return text;
  }

  private constants({ pattern, sql }: CachedShape): string[] {
    this.held ??= pattern.constantsIn(sql);
    return this.held;
  }

  private makeOutputTemplate(description: Description<Answer>, known: CachedShape, text: string | undefined): void {
    const { facts, earlier } = this;
    const probe = (sql: string): string | undefined => {
      const output = attempt(() => description.of(new Analysis(facts, known.cache.bind(sql), earlier)));
      return output instanceof Fault ? undefined : output;
    };
    const cut = OutputTemplate.of(known.pattern, probe);
    const filled = cut?.fill(this.constants(known), description.encode);
    const outputTemplate = filled === undefined || filled === text ? cut : undefined;
    facts.wanted = 0;
    facts.outputTemplates ??= new Map();
    facts.outputTemplates.set(description, { earlier, outputTemplate });
    known.cache.grow(outputTemplate?.size ?? 0);
  }
}
