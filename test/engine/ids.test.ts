import { describe, expect, test } from "vitest";
import { Core } from "../../src/engine/core.ts";
import { Engine } from "../../src/engine/engine.ts";
import { REMEMBERED_IDS } from "../../src/engine/finished-ids.ts";
import { Instrument } from "../../src/engine/instrument.ts";
import { coreModule } from "../../src/wasm/file.ts";

const [CALL, PUT] = ["XYZ270115C00050000", "XYZ270115P00050000"];

function venue() {
  const engine = new Engine(coreModule());
  engine.send({ type: "class", name: "XYZ" });
  engine.send({ type: "list", symbols: [CALL, PUT] });
  const order = (id, more = {}) => {
    const terms = { symbol: CALL, firm: "A", id, side: "buy", qty: 1, price: "1.00", capacity: "firm", ...more };
    const [first] = engine.send({ type: "order", ...terms });
    return first.code ?? first.type;
  };
  return { engine, order };
}

describe("ids", () => {
  test("an id belongs to one firm in one instrument", () => {
    const { order } = venue();
    const results = [order("a"), order("a"), order("a", { firm: "B" }), order("a", { symbol: PUT })];
    expect(results).toEqual(["accepted", "duplicateId", "accepted", "accepted"]);
  });

  test("a rejected order uses up its id", () => {
    const { order } = venue();
    expect([order("a", { price: "1.005" }), order("a")]).toEqual(["increment", "duplicateId"]);
  });

  test("exactly the last 10,000 finished ids are remembered, and every live one, also after a snapshot", () => {
    const { engine, order } = venue();
    const count = 3 * REMEMBERED_IDS + 7;
    const isLive = (i) => i % 11 === 0;
    for (let i = 0; i < count; i++) order(`o${i}`, isLive(i) ? {} : { tif: "ioc" });
    const all = Array.from({ length: count }, (_, i) => i);
    const oldest = all.filter((i) => !isLive(i)).at(-REMEMBERED_IDS);
    const restored = new Instrument(new Core(coreModule()), CALL);
    restored.restore(JSON.parse(JSON.stringify(engine.instrument(CALL).snapshot())));
    for (const instrument of [engine.instrument(CALL), restored]) {
      const wrong = all.filter((i) => instrument.remembers("A", `o${i}`) !== (isLive(i) || i >= oldest));
      expect(wrong).toEqual([]);
    }
    expect(order("o1")).toBe("accepted");
  });

  test("the same holds when runs of rising ids and of others take turns", () => {
    const { order } = venue();
    const finished = [];
    const send = (id) => {
      const isDuplicate = finished.lastIndexOf(id) >= Math.max(finished.length - REMEMBERED_IDS, 0);
      expect([id, order(id, { tif: "ioc" })]).toEqual([id, isDuplicate ? "duplicateId" : "accepted"]);
      if (!isDuplicate) finished.push(id);
    };
    let count = 0;
    for (const run of [3, 6000, 1, 6000, REMEMBERED_IDS, REMEMBERED_IDS + 1, REMEMBERED_IDS - 1]) {
      for (let i = 0; i < run; i++) {
        order(`o${++count}`, { tif: "ioc" });
        finished.push(`o${count}`);
      }
      const again = [1, 2, run, REMEMBERED_IDS, REMEMBERED_IDS + 1].map((age) => finished.at(-age) ?? "o0");
      for (const id of again) send(id);
    }
  });
});
