import { SaxesParser } from "saxes";

/** SQL Server writes the control characters in a query as they are, though XML has no place for them. */
const HARMLESS = /(disallowed character|malformed character entity|is disallowed in char data)\.$/;

/** An event's attributes and values, by name. */
export interface XmlRecord {
  readonly columns: string[];
  readonly values: string[];
  /** The first element's attributes. */
  attributes: Record<string, string>;
  /** Why the event's XML is not well-formed. */
  error: string | undefined;
}

/** Reads one event of Extended Events or of a Profiler trace. saxes knows XML's five entities and never looks up another. */
export class XmlEventParser {
  private parser = this.newParser();
  private record!: XmlRecord;
  private depth = 0;
  private field: string | undefined;
  private isCollecting = false;

  read(xml: string): XmlRecord {
    const record: XmlRecord = { columns: [], values: [], attributes: {}, error: undefined };
    this.record = record;
    this.parser.write(xml);
    if (this.depth !== 0 || !xml.endsWith(">")) record.error ??= "a tag or entity is never closed.";
    if (record.error !== undefined) {
      this.parser = this.newParser();
      this.depth = 0;
      this.isCollecting = false;
    }
    return record;
  }

  private newParser(): SaxesParser<{ fragment: true; xmlns: false; position: false }> {
    const parser = new SaxesParser({ fragment: true, xmlns: false, position: false } as const);
    const collect = (text: string): void => {
      if (this.isCollecting) this.record.values[this.record.values.length - 1] += text;
    };
    parser.on("opentag", ({ name, attributes }) => {
      const depth = ++this.depth;
      if (depth === 1) this.record.attributes = attributes;
      if (depth === 2) this.field = attributes.name;
      const holdsValue = depth === 2 ? name === "Column" : depth === 3 && name === "value";
      if (!holdsValue || this.field === undefined) return;
      this.record.columns.push(this.field);
      this.record.values.push("");
      this.isCollecting = true;
    });
    parser.on("closetag", () => {
      this.depth--;
      this.isCollecting = false;
    });
    parser.on("text", collect);
    parser.on("cdata", collect);
    parser.on("error", ({ message }) => {
      if (!HARMLESS.test(message)) this.record.error ??= message;
    });
    return parser;
  }
}
