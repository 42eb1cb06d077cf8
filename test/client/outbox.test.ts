import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Outbox } from "../../src/client/outbox.ts";

const [USUAL_MS, CLASS_WIDE_MS] = [15_000, 120_000];
const massCancel = { type: "massCancel", class: "XYZ" };
const quote = (id) => ({ type: "quote", symbol: "S", id });
const accepted = [{ status: "accepted", count: 0 }];

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function connect(outbox) {
  const refs = [];
  outbox.connected({ send: (frame) => refs.push(JSON.parse(frame).ref) });
  return refs;
}

function sending() {
  const outbox = new Outbox(USUAL_MS, CLASS_WIDE_MS);
  return { outbox, send: (command) => outbox.send([command]).catch((error) => error) };
}

test("a class-wide command and the frames behind it get the long timeout, and other frames do not", async () => {
  const { outbox, send } = sending();
  connect(outbox);
  const [ahead, cancel, behind] = [quote("a"), massCancel, quote("b")].map(send);
  vi.advanceTimersByTime(CLASS_WIDE_MS - 1);
  outbox.answered(2, accepted);
  const later = send(quote("c"));
  vi.advanceTimersByTime(USUAL_MS);
  expect(await Promise.all([ahead, cancel, behind, later])).toMatchObject([
    { code: "timeout", message: `no answer in ${USUAL_MS} ms` },
    accepted,
    { code: "timeout", message: `no answer in ${CLASS_WIDE_MS} ms`, maybeDone: true },
    { code: "timeout", message: `no answer in ${USUAL_MS} ms` },
  ]);
});

test("a class-wide command waits no longer for a connection than any other", async () => {
  const { outbox, send } = sending();
  const cancel = send(massCancel);
  vi.advanceTimersByTime(USUAL_MS);
  expect(connect(outbox)).toEqual([]);
  expect(await cancel).toMatchObject({ code: "timeout", maybeDone: false });
});

test("a quote that has grown stale behind a class-wide command is not sent on the next connection", async () => {
  const { outbox, send } = sending();
  connect(outbox);
  const [, stale] = [massCancel, quote("a")].map(send);
  vi.advanceTimersByTime(USUAL_MS);
  outbox.answered(1, accepted);
  send(quote("b"));
  outbox.disconnected();
  expect(connect(outbox)).toEqual([3]);
  expect(await stale).toMatchObject({ code: "unreachable", maybeDone: true });
});

test("results that are unknown or skipped go to the caller, and are not sent again", async () => {
  const { outbox } = sending();
  const refs = connect(outbox);
  const answer = outbox.send([quote("a"), quote("b")]);
  const results = ["unknown", "skipped"].map((status) => ({ status, count: 0 }));
  outbox.answered(1, results);
  vi.advanceTimersByTime(CLASS_WIDE_MS);
  expect([await answer, refs]).toEqual([results, [1]]);
});
