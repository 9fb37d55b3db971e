import { detach } from "../../grammar/text.ts";
import type { Event, Kind } from "./event.ts";

/** About how many characters of statements may be pending at once. */
const CAPACITY = 4 * 1024 * 1024;
const PART_SIZE = 100;

/** A statement that ran in a session, once or many times, since the session's last call. */
export interface InnerStatement {
  readonly text: string;
  readonly kind: Kind;
  readonly owner: string | undefined;
  /** Set if no call claimed the statement, but it may still be counted as an entry itself. */
  isStray: boolean;
  /** Set once the statement has been attached to a call. */
  isTaken: boolean;
}

const keyOf = ({ kind, owner, text }: Pick<InnerStatement, "kind" | "owner" | "text">): string =>
  `${kind.startsWith("inner") ? "i" : "s"}${owner}\n${text}`;

/** Each session's pending statements. A statement's event comes before that of the call in which it ran. */
export class PendingStatements {
  private readonly sessions = new Map<string, Map<string, InnerStatement>>();
  private size = 0;
  private readonly abandon: (part: InnerStatement) => void;

  constructor(abandon: (part: InnerStatement) => void) {
    this.abandon = abandon;
  }

  add({ session, kind, owner, sql: text }: Event): InnerStatement {
    if (this.size > CAPACITY) this.abandonAll();
    let parts = this.sessions.get(session);
    if (parts === undefined) {
      parts = new Map();
      this.sessions.set(detach(session), parts);
    }
    const known = parts.get(keyOf({ kind, owner, text }));
    if (known !== undefined) return known;
    const part = { text: detach(text), kind, owner: owner && detach(owner), isStray: false, isTaken: false };
    parts.set(keyOf(part), part);
    this.size += PART_SIZE + text.length;
    return part;
  }

  remove(session: string, part: InnerStatement): void {
    const parts = this.sessions.get(session);
    const key = keyOf(part);
    if (parts?.get(key) !== part) return;
    parts.delete(key);
    this.size -= PART_SIZE + part.text.length;
    if (parts.size === 0) this.sessions.delete(session);
  }

  take(session: string, belongs: (part: InnerStatement) => boolean): InnerStatement[] {
    const parts = this.sessions.get(session);
    const taken = parts === undefined ? [] : [...parts.values()].filter(belongs);
    for (const part of taken) {
      part.isTaken = true;
      this.remove(session, part);
    }
    return taken;
  }

  abandonIn(session: string, isLost: (part: InnerStatement) => boolean): void {
    for (const part of this.sessions.get(session)?.values() ?? []) {
      if (!isLost(part)) continue;
      this.remove(session, part);
      this.abandon(part);
    }
  }

  abandonAll(): void {
    for (const parts of this.sessions.values()) for (const part of parts.values()) this.abandon(part);
    this.sessions.clear();
    this.size = 0;
  }
}
