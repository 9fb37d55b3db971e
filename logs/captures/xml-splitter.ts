import { MAX_RECORD_LENGTH } from "../input/lines.ts";

/** Escaping makes an event longer than its text. */
const MAX_EVENT_LENGTH = 4 * MAX_RECORD_LENGTH;
/** The patterns below match no more than this, so this much of a chunk's end waits for the next chunk. */
const MARGIN = 600;

const EVENT_START = String.raw`<event\s+name="\w+"\s+package=`;
const OUTSIDE =
  /<!--|<!\[CDATA\[|<\/?(?:event|RingBufferTarget|TraceData|TraceProvider|Header)(?=[\s>/])[^<>]{0,500}>/gi;
const INSIDE = new RegExp(String.raw`<!--|<!\[CDATA\[|</event\s{0,9}>|${EVENT_START}|<Event\s+id="\d+"\s+name=`, "gi");
const COMMENT_END = /-->/g;
const CDATA_END = /\]\]>/g;
/** A cell that was cut short may leave its CDATA open, and the next row begins another event. */
const CDATA_OR_ROW_END = new RegExp(String.raw`\]\]>|(?<=^|[,;\t|] ?)"?${EVENT_START}`, "gm");

export interface XmlPieces {
  /** Receives an event's element. If it is cut off or too long, only its start is given. */
  event(xml: string, isWhole: boolean): void;
  /** Receives a tag outside the events, such as `<RingBufferTarget …>`. */
  tag(xml: string): void;
}

/** Cuts XML into single events of bounded size, so that a malformed event does not spoil the others. */
export class XmlSplitter {
  private readonly pieces: XmlPieces;
  private readonly cdataEnd: RegExp;
  private rest = "";
  /** The text of the current event so far. */
  private event: string | undefined;
  private isTooLong = false;
  /** What ends the comment or CDATA that is open. */
  private closer: RegExp | undefined;

  constructor(pieces: XmlPieces, inRows: boolean) {
    this.pieces = pieces;
    this.cdataEnd = inRows ? CDATA_OR_ROW_END : CDATA_END;
  }

  push(chunk: string, last: boolean): void {
    const text = this.rest + chunk;
    const safe = last ? text.length : text.length - MARGIN;
    let from = 0;
    let at = 0;
    for (;;) {
      const pattern = this.closer ?? (this.event === undefined ? OUTSIDE : INSIDE);
      pattern.lastIndex = at;
      const match = pattern.exec(text);
      if (match === null || match.index >= safe) break;
      const [mark] = match;
      at = pattern.lastIndex;
      if (this.closer !== undefined) {
        this.closer = undefined;
        if (mark.length > 3) at = match.index;
      } else if (mark[1] === "!") this.closer = mark[2] === "-" ? COMMENT_END : this.cdataEnd;
      else if (this.event !== undefined) {
        if (mark[1] !== "/") at = match.index;
        this.end(text.slice(from, at), mark[1] === "/");
      } else if (!/^<event/i.test(mark)) this.pieces.tag(mark);
      else if (mark.endsWith("/>")) this.pieces.event(mark, true);
      else {
        this.event = "";
        from = match.index;
      }
    }
    const passed = Math.max(at, safe);
    if (last && this.event !== undefined) this.end(text.slice(from), false);
    else if (this.event !== undefined) this.extend(text.slice(from, passed));
    if (last) this.closer = undefined;
    this.rest = text.slice(passed);
  }

  private extend(piece: string): void {
    this.isTooLong ||= (this.event?.length ?? 0) + piece.length > MAX_EVENT_LENGTH;
    this.event += this.isTooLong ? piece.slice(0, Math.max(0, MAX_RECORD_LENGTH - (this.event?.length ?? 0))) : piece;
  }

  private end(piece: string, isClosed: boolean): void {
    this.extend(piece);
    const { event = "", isTooLong } = this;
    this.event = undefined;
    this.isTooLong = false;
    this.pieces.event(event, isClosed && !isTooLong);
  }
}
