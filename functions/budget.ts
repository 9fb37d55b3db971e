import { MB, MEMORY_BUDGET, megabytes } from "./limits.ts";
import { Problem, retryAfter } from "./problem.ts";

/** A request that needs no more than this is small. A part of the budget is reserved for small requests. */
const SMALL = 2 * MB;
const KEPT_FOR_SMALL = 8 * MB;

/** The runtime does not report every disconnect, so a lease that has been idle this long may be expired. */
const IDLE_MS = 60_000;

const busy = (): Problem => retryAfter(3, 503, "The Worker is busy with other large requests. Try again.");

/** The memory that the requests of one isolate share. */
export class Budget {
  /** The bytes that the isolate keeps between requests, which are its cached catalogs. */
  resident = 0;
  readonly leases = new Set<Lease>();
  private readonly capacity: number;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  /** Throws unless a lease may grow to a size. */
  admit(lease: Lease, size: number): void {
    if (size > this.capacity - KEPT_FOR_SMALL)
      throw new Problem(
        413,
        `This request needs more than the ${megabytes(this.capacity - KEPT_FOR_SMALL)} of memory that the Worker can give one. The autoparse command line has no limit.`,
      );
    const others = (): number => [...this.leases].reduce((sum, own) => sum + (own === lease ? 0 : own.size), 0);
    const isAlone = (): boolean => others() <= KEPT_FOR_SMALL;
    const room = this.capacity - this.resident - (size > SMALL ? KEPT_FOR_SMALL : 0);
    const fits = (): boolean =>
      others() + size <= room || isAlone() || (size <= SMALL && this.smallOnes() + size <= KEPT_FOR_SMALL);
    if (fits()) return;
    for (const own of this.leases) if (own !== lease && Date.now() - own.touchedAt > IDLE_MS) own.expire();
    if (!fits()) throw busy();
  }

  private smallOnes(): number {
    return [...this.leases].reduce((sum, { size }) => sum + (size <= SMALL ? size : 0), 0);
  }
}

/** One request's share of a budget. */
export class Lease {
  size = 0;
  touchedAt = Date.now();
  /** Set if the response streams. The stream then releases the lease, after the handler has returned. */
  isStreaming = false;
  private readonly budget: Budget;
  private readonly cleanups: (() => void)[] = [];
  private hasExpired = false;
  /** The bytes asked for so far. `size` runs ahead of it, so that the budget is consulted less often. */
  private used = 0;

  constructor(budget: Budget) {
    this.budget = budget;
  }

  /** Takes more of the budget, or gives some back. It throws a Problem if there is no room. */
  hold(bytes: number): void {
    if (this.hasExpired) throw busy();
    this.used += bytes;
    if (this.used <= this.size) return;
    const size = this.used + Math.min(this.used / 8, MB / 4);
    this.budget.admit(this, size);
    this.size = size;
    this.budget.leases.add(this);
  }

  /** Marks the request as still active. Throws if the lease has expired. */
  touch(): void {
    if (this.hasExpired) throw busy();
    this.touchedAt = Date.now();
  }

  /** Registers a callback that frees memory when the lease ends. */
  onEnd(drop: () => void): void {
    this.cleanups.push(drop);
  }

  expire(): void {
    this.hasExpired = true;
    this.release();
  }

  release(): void {
    this.budget.leases.delete(this);
    for (const drop of this.cleanups.splice(0)) drop();
  }
}

export const BUDGET = new Budget(MEMORY_BUDGET);
