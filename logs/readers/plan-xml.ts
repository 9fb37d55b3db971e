import { SaxesParser } from "saxes";
import { InputError } from "../../metadata/errors.ts";
import type { Estimate, PlanReader } from "./plan-text.ts";

const DECLARATION_LENGTH = 256;

const isStatement = (tag: string): boolean => /(^|:)Stmt\w+$/.test(tag);

function estimateIn(attributes: Record<string, string>, name: string): number | undefined {
  const text = attributes[name];
  if (text === undefined) return undefined;
  if (text.trim() === "" || !Number.isFinite(Number(text)))
    throw new InputError(`The plan's ${name} is "${text}", which is not a number.`);
  return Number(text);
}

/** Reads .sqlplan files, one or several in a row. */
export class PlanXmlReader implements PlanReader {
  private readonly parser = new SaxesParser({ fragment: true, xmlns: false } as const);
  private readonly open: Estimate[] = [];
  /** The statements, in the order that they begin. A statement can hold others, as IF does. */
  private readonly statements: Estimate[] = [];
  private complete = 0;
  private held = "";

  constructor() {
    this.parser.on("opentag", ({ name, attributes }) => {
      const current = this.open.at(-1);
      if (isStatement(name)) {
        const statement = { rows: estimateIn(attributes, "StatementEstRows"), io: 0 };
        this.open.push(statement);
        this.statements.push(statement);
      } else if (current !== undefined && /(^|:)RelOp$/.test(name)) {
        current.rows ??= estimateIn(attributes, "EstimateRows");
        current.io += estimateIn(attributes, "EstimateIO") ?? 0;
      }
    });
    this.parser.on("closetag", ({ name }) => {
      if (isStatement(name) && this.open.pop() !== undefined && this.open.length === 0)
        this.complete = this.statements.length;
    });
    this.parser.on("error", ({ message }) => {
      throw new InputError(`The plan is not well-formed XML: ${message}`);
    });
  }

  push(chunk: string, last: boolean): Estimate[] {
    // Drop `<?xml …?>` declarations, as the text is decoded already. One may be split between two chunks.
    const text = this.held + chunk;
    const tag = text.lastIndexOf("<");
    const whole = last || tag < text.length - DECLARATION_LENGTH || tag < 0 ? text.length : tag;
    this.parser.write(text.slice(0, whole).replace(/<\?xml\s[^>]{0,200}>/g, ""));
    this.held = text.slice(whole);
    if (last) this.parser.close();
    const done = this.statements.splice(0, this.complete);
    this.complete = 0;
    return done;
  }
}
