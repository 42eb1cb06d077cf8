import { describe, expect, test } from "vitest";
import { seeded } from "../../bench/measure.ts";
import { Core } from "../../src/engine/core.ts";
import { Instrument } from "../../src/engine/instrument.ts";
import { formatPrice } from "../../src/protocol/price.ts";
import { changeSettings } from "../../src/protocol/settings.ts";
import { coreModule } from "../../src/wasm/file.ts";

const symbol = "XYZ270115C00050000";

function series() {
  const core = new Core(coreModule());
  const instrument = new Instrument(core, symbol);
  instrument.configure(changeSettings(undefined, { name: "XYZ" }), 0);
  return { instrument, bytes: () => core.wasm.memory.buffer.byteLength };
}

/** Keeps `resting` bids on the book, at prices from one cent to the highest, replacing one at each step. */
function churn(instrument, resting) {
  const random = seeded(7);
  const live = [];
  let next = 0;
  return {
    live,
    step() {
      const place = live.length < resting ? live.length : random(resting);
      if (live[place]) instrument.execute({ type: "cancel", symbol, firm: "A", id: live[place].id }, 0);
      const cents = 1 + random(10 ** (1 + random(7)) - 1);
      live[place] = { id: `o${next++}`, cents };
      const terms = { side: "buy", qty: 1, price: formatPrice(cents * 100), capacity: "firm" };
      instrument.execute({ type: "order", symbol, firm: "A", id: live[place].id, ...terms }, 0);
    },
  };
}

describe("the book's structure", () => {
  test("levels stay in price order, however far apart they lie", () => {
    const { instrument } = series();
    const { live, step } = churn(instrument, 300);
    for (let i = 1; i <= 6000; i++) {
      step();
      if (i % 200 !== 0) continue;
      const levels = [...Map.groupBy(live, ({ cents }) => cents)].sort(([a], [b]) => b - a);
      const bids = levels.map(([cents, orders]) => ({ price: formatPrice(cents * 100), qty: orders.length }));
      expect(instrument.book()).toEqual({ bids, asks: [] });
    }
  });

  test("an idle series takes at most 192 KiB, and a steady book asks for no more once it is warm", () => {
    const { instrument, bytes } = series();
    expect(bytes()).toBeLessThanOrEqual(192 * 1024);
    const { step } = churn(instrument, 1000);
    for (let i = 0; i < 30_000; i++) step();
    const warm = bytes();
    for (let i = 0; i < 60_000; i++) step();
    expect(bytes()).toBe(warm);
  });

  test("a stored event that does not fit the book is refused, not absorbed", () => {
    const { instrument } = series();
    const terms = { side: "buy", qty: 5, price: "1.00", capacity: "firm" };
    instrument.execute({ type: "order", symbol, firm: "A", id: "a", ...terms }, 0);
    const cancelled = {
      type: "cancelled",
      symbol,
      at: 0,
      seq: 5,
      firm: "A",
      side: "buy",
      open: 0,
      reason: "requested",
    };
    expect(() => instrument.apply({ ...cancelled, id: "b", qty: 5 })).toThrow("not live");
    expect(() => instrument.apply({ ...cancelled, id: "a", qty: 6 })).toThrow(WebAssembly.RuntimeError);
  });
});
