import { expect, test } from "vitest";
import { Engine } from "../../src/engine/engine.ts";
import { coreModule } from "../../src/wasm/file.ts";

const [NEAR, FAR] = ["XYZ270115C00050000", "XYZ270115C00055000"];
const MAKERS = ["M", "N", "P"];

function venue(rulebook) {
  const engine = new Engine(coreModule());
  engine.send({ type: "class", name: "XYZ", rulebook, appointments: MAKERS.map((firm) => ({ firm, role: "mm" })) });
  engine.send({ type: "list", symbols: [NEAR, FAR] });
  for (const firm of MAKERS) {
    engine.send({ type: "quote", symbol: NEAR, firm, id: "q", bid: "3.00", bidQty: 5, ask: "3.20", askQty: 5 });
    engine.send({ type: "quote", symbol: FAR, firm, id: "q", bid: "1.00", bidQty: 5, ask: "1.10", askQty: 5 });
  }
  const order = (symbol, id, side, price, capacity) =>
    engine.send({ type: "order", symbol, firm: id, id, side, qty: 10, price, capacity });
  const cross = (symbol, stop) => {
    const terms = { side: "buy", qty: 10, capacity: "firm", stop, contras: [{ id: "in", qty: 10, capacity: "firm" }] };
    return engine.send({ type: "cross", symbol, firm: "I", id: "ag", ...terms });
  };
  return { engine, order, cross };
}

test("a complex customer keeps its priority at the stop when the SBB comes up to it with a customer on it", () => {
  const { engine, order, cross } = venue("edgx");
  const spread = `B1.${NEAR}_S1.${FAR}`;
  order(NEAR, "legCustomer", "buy", "3.05", "customer");
  order(spread, "customer", "sell", "2.00", "customer");
  cross(spread, "2.00");
  // The SBB is now 3.05 - 1.05. That only reaches the stop, so 21.22(d)(1)(d) does not end the auction.
  order(FAR, "leg", "sell", "1.05", "firm");
  const trades = engine.finish().filter(({ type }) => type === "trade");
  expect(trades).toMatchObject([{ at: 100, sell: { id: "customer" }, qty: 10, price: "2.00", rule: "21.22(e)(1)(A)" }]);
});

test("an abandoned auction ends as halted with no trade, even an overdue one under the legacy rule", () => {
  const { engine, cross } = venue("cboe-legacy");
  cross(NEAR, "3.10");
  expect(engine.instrument(NEAR).abandon(5000)).toMatchObject([
    { type: "cancelled", id: "ag", qty: 10, reason: "halt" },
    { type: "cancelled", id: "in", qty: 10, reason: "halt" },
    { type: "auctionEnded", at: 5000, reason: "halt" },
  ]);
});
