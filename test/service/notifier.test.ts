import { runDurableObjectAlarm } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { abort, callsTo, cutOff, hold, intercept, stubOf } from "./intercept.ts";
import { PLACEMENTS, placed } from "./placed.ts";
import { later, listen, OPERATOR, ofType, send, until } from "./venue.ts";

/** Every lease has run out by then. */
const IDLE_MS = 60_000;

const isWaking = ({ method }) => method === "renew";
/** Without the stock, whose symbol is the class's name: it has a history only under placement `class`. */
const halted = ({ events }) =>
  ofType(events, "phase")
    .flatMap(({ symbol, phase }) => (phase === "halted" && symbol.length > 6 ? symbol : []))
    .sort();

async function followed(placement) {
  const made = await placed(placement);
  await send(made.A, made.quoteAll("q"));
  return {
    ...made,
    stream: await listen(made.B, made.classPath),
    halt: () => send(OPERATOR, { type: "phase", class: made.name, phase: "halted" }),
    ring: () => runDurableObjectAlarm(stubOf(env.NOTIFIER, made.name)),
  };
}

describe.each(PLACEMENTS)("readers of idle hosts under placement %s", (placement) => {
  test("hear of a halt, which is answered without waiting for those hosts", async () => {
    const { symbols, stream, halt } = await followed(placement);
    await later(IDLE_MS, async () => {
      const slow = hold(env.SERIES);
      expect((await halt()).events).toEqual([]);
      slow.release();
      await until(() => expect(halted(stream)).toEqual(symbols));
    });
  });

  test("hear of it on the stream of a series or a strategy", async () => {
    const { A, B, name, symbols, order } = await placed(placement);
    const strategy = `B1.${symbols[0]}_S1.${symbols[2]}`;
    await send(A, order("spread", "buy", 1, "0.10", { symbol: strategy }));
    const read = [symbols[3], strategy];
    const streams = await Promise.all(read.map((symbol) => listen(B, `/v1/instruments/${symbol}/stream`)));
    await later(IDLE_MS, async () => {
      await send(OPERATOR, { type: "phase", class: name, phase: "halted" });
      await until(() => expect(streams.flatMap(halted)).toEqual(read));
    });
  });

  test("hear of it once after a crash of the notifier", async () => {
    const { name, symbols, stream, halt, ring } = await followed(placement);
    await later(IDLE_MS, async () => {
      const slow = hold(env.SERIES, isWaking);
      await halt();
      await slow.reached();
      await abort(env.NOTIFIER, name);
      slow.release();
      expect(await ring()).toBe(true);
      await until(() => expect(halted(stream)).toEqual(symbols));
    });
  });
});

describe("the notifier", () => {
  test("passes a host that fails, and tries it again until it answers", async () => {
    const { symbols, hosts, stream, halt, ring } = await followed("expiry");
    const mend = cutOff(env.SERIES, ({ name }) => name === hosts[0]);
    await later(IDLE_MS, async () => {
      await halt();
      await until(() => expect(halted(stream)).toEqual(symbols.slice(2)));
      await ring();
    });
    await later(2 * IDLE_MS, ring);
    expect(halted(stream)).toEqual(symbols.slice(2));
    mend();
    await later(3 * IDLE_MS, async () => {
      await ring();
      await until(() => expect(halted(stream)).toEqual(symbols));
      expect(await ring()).toBe(false);
    });
  });

  test("leaves alone an idle host that nobody could be listening to", async () => {
    const { A, name, symbols, hosts, order } = await placed("expiry");
    await send(A, order("a", "buy", 1, "1.00"));
    await send(OPERATOR, { type: "away", symbol: symbols[3], bid: "1.00", bidQty: 1 });
    await later(IDLE_MS, async () => {
      const calls = callsTo(env.SERIES);
      await send(OPERATOR, { type: "phase", class: name, phase: "halted" });
      await runDurableObjectAlarm(stubOf(env.NOTIFIER, name));
      expect(calls.map((call) => call.name)).toEqual([hosts[0]]);
    });
  });

  test("wakes each of more hosts than one run may call, once", async () => {
    const hosts = Array.from({ length: 2600 }, (_, i) => `MANY:${i}`);
    const woken = [];
    intercept(env.SERIES, ({ name }) => ({ value: void woken.push(name) }));
    await stubOf(env.NOTIFIER, "MANY").notify(hosts);
    await until(() => expect(woken.length).toBeGreaterThanOrEqual(hosts.length));
    expect(woken).toEqual(hosts);
  });
});
