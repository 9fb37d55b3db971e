import { detach } from "../../grammar/text.ts";

/** About how many bytes one generation of handles may take. Two generations are kept. */
const CAPACITY = 8 * 1024 * 1024;
const HANDLE_SIZE = 60;
const SESSION_SIZE = 300;

class Generation {
  readonly sessions = new Map<string, Map<number, string>>();
  /** Most sessions prepare the same statements, so each is kept once. */
  private readonly texts = new Map<string, string>();
  size = 0;

  set(session: string, handle: number, text: string): void {
    let kept = this.texts.get(text);
    if (kept === undefined) {
      kept = detach(text);
      this.texts.set(kept, kept);
      this.size += HANDLE_SIZE + 2 * kept.length;
    }
    let handles = this.sessions.get(session);
    if (handles === undefined) {
      handles = new Map();
      this.sessions.set(detach(session), handles);
      this.size += SESSION_SIZE;
    }
    if (!handles.has(handle)) this.size += HANDLE_SIZE;
    handles.set(handle, kept);
  }

  forget(session: string, handle: number | undefined): void {
    const handles = this.sessions.get(session);
    if (handles === undefined) return;
    if (handle !== undefined) this.size -= handles.delete(handle) ? HANDLE_SIZE : 0;
    else if (this.sessions.delete(session)) this.size -= SESSION_SIZE + handles.size * HANDLE_SIZE;
  }
}

/** Maps each session's handles to their SQL. When there are too many, the least recently used are evicted. */
export class Handles {
  hasForgotten = false;
  private fresh = new Generation();
  private old = new Generation();

  set(session: string, handle: number, text: string): void {
    this.old.forget(session, handle);
    this.fresh.set(session, handle, text);
    if (this.fresh.size < CAPACITY) return;
    this.hasForgotten ||= [...this.old.sessions.values()].some(({ size }) => size > 0);
    this.old = this.fresh;
    this.fresh = new Generation();
  }

  get(session: string, handle: number): string | undefined {
    const fresh = this.fresh.sessions.get(session)?.get(handle);
    const old = fresh === undefined ? this.old.sessions.get(session)?.get(handle) : undefined;
    if (old !== undefined) this.set(session, handle, old);
    return fresh ?? old;
  }

  /** Forgets one handle, or all of a session's. */
  forget(session: string, handle?: number): void {
    this.fresh.forget(session, handle);
    this.old.forget(session, handle);
  }
}
