import { expect, test } from "vitest";
import { seeded } from "../../bench/measure.ts";
import { Engine } from "../../src/engine/engine.ts";
import { stopRange } from "../../src/engine/stop-range.ts";
import { formatPrice, toPrice } from "../../src/protocol/price.ts";
import { coreModule } from "../../src/wasm/file.ts";

const [NEAR, FAR] = ["XYZ270115C00050000", "XYZ270115C00055000"];
const SPREAD = `B1.${NEAR}_S1.${FAR}`;
const MAKERS = ["M", "N", "P"];
const cents = (count) => formatPrice(count * 100);

test.each([
  ["cboe", NEAR],
  ["edgx", NEAR],
  ["edgx-bam", NEAR],
  ["cboe-legacy", NEAR],
  ["edgx", SPREAD],
  ["cboe-legacy", SPREAD],
])("the range shown in a form is exactly the stops that %s takes in %s", (rulebook, symbol) => {
  const random = seeded(11);
  const pick = (...choices) => choices[random(choices.length)];
  let accepted = 0;
  for (let round = 0; round < 60; round++) {
    const engine = new Engine(coreModule());
    const appointments = MAKERS.map((firm) => ({ firm, role: "mm" }));
    const aim = { increment: pick("0.01", "0.01", "0.02") };
    engine.send({ type: "class", name: "XYZ", rulebook, appointments, overlays: pick([], ["customer"]), aim });
    engine.send({ type: "list", symbols: [NEAR, FAR] });
    for (const firm of MAKERS) {
      engine.send({ type: "quote", symbol: NEAR, firm, id: "q", bid: "1.00", bidQty: 5, ask: "1.08", askQty: 5 });
      engine.send({ type: "quote", symbol: FAR, firm, id: "q", bid: "0.02", bidQty: 5, ask: "0.03", askQty: 5 });
    }
    const bid = 99 + random(6);
    engine.send({ type: "away", symbol: NEAR, bid: cents(bid), ask: cents(bid + pick(1, 5)) });
    for (const [i, target] of [NEAR, symbol].entries()) {
      const terms = {
        side: pick("buy", "sell"),
        qty: 1,
        price: cents(100 + random(8)),
        capacity: pick("customer", "firm"),
      };
      engine.send({ type: "order", symbol: target, firm: "A", id: `a${i}`, ...terms });
    }
    const order = { side: pick("buy", "sell"), qty: pick(10, 100), capacity: pick("customer", "firm") };
    for (let stop = 94; stop < 112; stop++) {
      const { min, max } = stopRange(engine.instrument(symbol).settings, engine.status(symbol), order);
      const contras = [{ id: `c${stop}`, qty: order.qty, capacity: "firm" }];
      const events = engine.send({
        type: "cross",
        symbol,
        firm: "I",
        id: `x${stop}`,
        ...order,
        stop: cents(stop),
        contras,
      });
      const started = events.some(({ type }) => type === "auctionStarted");
      const increment = rulebook.startsWith("cboe") ? toPrice(aim.increment) : 100;
      const inRange = stop * 100 >= toPrice(min) && stop * 100 <= toPrice(max) && (stop * 100) % increment === 0;
      expect(started, `round ${round}, stop ${stop}, range ${min} to ${max}`).toBe(inRange);
      accepted += Number(started);
      engine.finish();
    }
  }
  expect(accepted).toBeGreaterThan(50);
});
