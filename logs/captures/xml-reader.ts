import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { tooLong } from "../../grammar/parse.ts";
import { Fault } from "../../grammar/skip.ts";
import { plural } from "../../grammar/text.ts";
import { OLD_TRACE, TRACE, XE } from "./forms.ts";
import type { Records } from "./records.ts";
import { XmlEventParser } from "./xml-event.ts";
import { type XmlPieces, XmlSplitter } from "./xml-splitter.ts";

/** How a file holds its events: as an XML document, in cells of saved results, or in cells with doubled quotes. */
export type XmlWrapping = "document" | "cells" | "quoted cells";

/** Reads Extended Events and Profiler XML. */
export class XmlReader implements XmlPieces {
  private readonly records: Records;
  private readonly splitter: XmlSplitter;
  private readonly parser = new XmlEventParser();
  private readonly wrapping: XmlWrapping;
  private trace = TRACE;
  private inHeader = false;
  private held = "";
  private events = 0;
  /** The open root element: how many events it declares, and how many had been read before it. */
  private root: { readonly expected: number; readonly before: number } | undefined;
  private isCut = false;

  constructor(records: Records, wrapping: XmlWrapping) {
    this.records = records;
    this.wrapping = wrapping;
    this.splitter = new XmlSplitter(this, wrapping !== "document");
  }

  push(chunk: string, last: boolean): void {
    this.splitter.push(this.wrapping === "quoted cells" ? this.unquoted(chunk, last) : chunk, last);
    if (!last) return;
    if (this.root !== undefined && !this.isCut)
      this.warn("The XML is cut off before its closing tag, so its later events are missing.");
    this.root = undefined;
  }

  tag(xml: string): void {
    const name = /\w+/.exec(xml)?.[0];
    const opens = xml[1] !== "/";
    if (name === "Header") this.inHeader = opens && !xml.endsWith("/>") && this.root !== undefined;
    else if (opens) {
      const { attributes } = this.parser.read(xml.replace(/\/?>$/, "/>"));
      if (name === "TraceProvider") this.trace = Number(attributes.MajorVersion) < 9 ? OLD_TRACE : TRACE;
      else this.openRoot(attributes);
    }
    if (name !== "Header" && name !== "TraceProvider" && (!opens || xml.endsWith("/>"))) this.closeRoot();
  }

  event(xml: string, isWhole: boolean): void {
    if (this.inHeader) return;
    const { columns, values, attributes, error } = this.parser.read(xml);
    const { name, id, timestamp } = attributes;
    const isTrace = xml[1] === "E";
    this.events++;
    if (!isWhole && xml.length < MAX_ENTRY_LENGTH) {
      this.isCut = true;
      this.warn(`Event ${this.events} is cut off in the middle, and is left out. The file or its cell was truncated.`);
      this.records.run.findings.unseen(xml);
      return;
    }
    columns.push(...(isTrace ? ["EventClass"] : ["event_name", "timestamp"]));
    const known = this.trace.events?.has(name?.toLowerCase() ?? "") || !this.trace.events?.has(id ?? "");
    values.push(...(isTrace ? [(known ? name : id) ?? "?"] : [name ?? "?", timestamp ?? ""]));
    const fault = !isWhole ? tooLong() : error && new Fault("syntax", `The event is not well-formed XML: ${error}`, 0);
    const layout = this.records.layoutOf(columns, isTrace ? this.trace : XE);
    this.records.add(layout, values, fault ? { fault } : undefined);
  }

  private unquoted(chunk: string, last: boolean): string {
    const text = this.held + chunk;
    const end = last ? text.length : text.length - (/"{1,64}$|_(x0{0,3}D?_?)?$/.exec(text.slice(-64))?.[0].length ?? 0);
    this.held = text.slice(end);
    return text
      .slice(0, end)
      .replaceAll('""', '"')
      .replace(/_x000D_\n?/g, "\n");
  }

  private openRoot({ truncated, droppedCount, eventCount }: Record<string, string | undefined>): void {
    this.records.run.overlaps.nextSave();
    this.root = { expected: truncated === "1" ? 0 : Number(eventCount ?? 0), before: this.events };
    if (truncated === "1")
      this.warn("The ring buffer's XML is truncated: its newest events are missing. Use an event_file target.");
    if (Number(droppedCount) > 0) this.warn(`The ring buffer dropped ${plural(Number(droppedCount), "event")}.`);
  }

  private closeRoot(): void {
    const { expected = 0, before = 0 } = this.root ?? {};
    const present = this.events - before;
    if (expected > present)
      this.warn(
        `The ring buffer counts ${plural(expected, "event")}, but its XML is truncated to ${present}: the newest are missing.`,
      );
    this.root = undefined;
  }

  private warn(warning: string): void {
    this.records.run.warnOfLoss(warning);
  }
}
