import { expect, test, vi } from "vitest";
import { Budget, Lease } from "../../functions/budget.ts";
import { startWorker, TRUSTED } from "../worker.ts";

const MB = 2 ** 20;
const { post } = await startWorker();

function statusOf(lease, bytes) {
  try {
    lease.hold(bytes);
    return 200;
  } catch (problem) {
    return problem.status;
  }
}

test("a large request waits for room, a small one has room of its own, and one that can never fit is refused", () => {
  const budget = new Budget(88 * MB);
  const first = new Lease(budget);
  expect(
    [first, ...Array.from({ length: 3 }, () => new Lease(budget))].map((lease, at) =>
      statusOf(lease, [79, 30, 1, 90][at] * MB),
    ),
  ).toEqual([200, 503, 200, 413]);
  first.release();
  expect(statusOf(new Lease(budget), 30 * MB)).toBe(200);
});

test("a request that has stood still gives way, and cannot go on", () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const budget = new Budget(88 * MB);
  const [stalled, drop] = [new Lease(budget), vi.fn()];
  stalled.hold(60 * MB);
  stalled.onEnd(drop);
  vi.advanceTimersByTime(61_000);
  expect([statusOf(new Lease(budget), 60 * MB), drop.mock.calls.length, statusOf(stalled, 1)]).toEqual([200, 1, 503]);
  vi.useRealTimers();
});

test("of many large uploads at once, each is answered whole or told to retry, and then there is room again", async () => {
  const lines = 24 * 1024;
  const log = Buffer.from(`select ra from Star --${"x".repeat(1000)}\n`.repeat(lines));
  const outcome = async () => {
    const response = await post("/v1/bypass", log, TRUSTED);
    const text = await response.text();
    return response.status === 200
      ? text.split("\n").length - 1
      : `${response.status} ${response.headers.get("Retry-After")}`;
  };
  const outcomes = await Promise.all(Array.from({ length: 5 }, outcome));
  expect(outcomes.filter((own) => own !== lines && own !== "503 3")).toEqual([]);
  expect(outcomes).toContain(lines);
  expect(await outcome()).toBe(lines);
});

test("randsel that would keep more than the Worker has is refused", async () => {
  const response = await post("/v1/randsel?numselect=1000000", "select 1\n".repeat(400_000), TRUSTED);
  expect(await response.json()).toMatchObject({ status: 413, detail: expect.stringContaining("memory") });
});
