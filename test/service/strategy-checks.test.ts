// The rules that need more of a leg than its BBO, or more of a command than its canonical form, wherever a strategy lives.
import { describe, expect, test } from "vitest";
import { crash, expectVerified, fillsOf, vertical, withClock } from "./strategy-venue.ts";
import { call, get, history, listen, OPERATOR, objectOf, ofType, send } from "./venue.ts";

describe.each(["series", "class"])("with the placement %s", (placement) => {
  /** The call is 3.00 to 3.20 and the stock 50.00 to 50.10: with no ticks, 53.00 to 53.30. */
  async function withStock(stockOption) {
    const made = await vertical({ placement, priceChecks: { stockOption } });
    const symbol = `B1.${made.long}_B1.${made.name}`;
    const stock = (bid, ask) => send(OPERATOR, { type: "away", symbol: made.name, bid, ask });
    await stock("50.00", "50.10");
    const order = (...terms) => ({ ...made.order(...terms), symbol });
    return { ...made, symbol, stock, order, cross: (...terms) => ({ ...made.cross(...terms), symbol }) };
  }

  test("an auction's legs print on the away quotes of its end", () =>
    withClock(async (clock) => {
      const { A, cross, symbol, long, short } = await vertical({ placement });
      await send(A, cross("ag", 10, "2.10"));
      clock.now += 5;
      await send(OPERATOR, { type: "away", symbol: long, bid: "3.10", ask: "3.14" });
      await send(OPERATOR, { type: "away", symbol: short, bid: "1.00", ask: "1.04" });
      if (placement === "series") await crash(objectOf(long));
      clock.now += 1000;
      const [{ legs }] = ofType(await history(OPERATOR, symbol), "trade");
      expect(legs.map(({ price }) => price)).toEqual(["3.12", "1.02"]);
      await expectVerified(symbol);
    }));

  test("stock-option orders wait while the stock's quote is crossed or missing", async () => {
    const { A, B, order, cross, stock, symbol } = await withStock({ ticks: 0 });
    await stock("55.00", "50.00");
    await send(A, order("a", "buy", 1, "53.10"));
    await send(B, order("b", "sell", 1, "53.10"));
    await stock();
    expect((await send(A, cross("ag", 10, "53.20"))).results).toMatchObject([{ code: "stockOption" }]);
    expect(await fillsOf(symbol)).toEqual({});
    await stock("50.00", "50.10");
    expect(await fillsOf(symbol)).toEqual({ "a b 53.10": 1 });
    await expectVerified(symbol);
  });

  test("a tick distance that waited for an auction holds for the next command, though no leg has moved", () =>
    withClock(async (clock) => {
      const { A, B, name, order, cross, symbol } = await withStock({ ticks: 0 });
      await send(A, cross("ag", 10, "53.20"));
      await send(OPERATOR, { type: "class", name, priceChecks: { stockOption: { ticks: 5 } } });
      await send(B, order("b", "sell", 1, "53.35"));
      clock.now += 1000;
      await send(A, order("a", "buy", 1, "53.35"));
      expect(await fillsOf(symbol)).toMatchObject({ "a b 53.35": 1 });
      await expectVerified(symbol);
    }));

  test("a strategy that has had no command shows the SBBO of its premium's tick distance", async () => {
    const { A, symbol } = await withStock({ ticks: 0, byPremium: [{ from: "3.00", ticks: 5 }] });
    expect((await get(A, `/v1/instruments/${symbol}`)).sbbo).toEqual({ bid: "52.95", ask: "53.35" });
  });

  test("a stock ratio in shares is rejected", async () => {
    const { A, name, long, order } = await vertical({ placement });
    const { results } = await send(A, { ...order("a", "buy", 1, "46.90"), symbol: `B100.${name}_S1.${long}` });
    expect(results).toMatchObject([{ status: "rejected", code: "stockRatio" }]);
  });

  test("a flipped strategy's rejection is in its sender's signs on every route, and a retry is still one", async () => {
    const { A, order, symbol, long, short } = await vertical({
      placement,
      priceChecks: { debitCredit: { buffer: 0 } },
    });
    const flipped = `S1.${long}_B1.${short}`;
    const message = "a credit strategy priced at 1.55 is a debit beyond the class's buffer of 0.00";
    const bare = (id) => ({ ...order(id, "buy", 1, "1.55"), symbol: undefined });

    const sent = { ...bare("a"), symbol: flipped };
    expect((await send(A, sent)).results).toMatchObject([{ message }]);
    const retries = [sent, order("a", "sell", 1, "-1.55")];
    expect((await send(A, retries)).results).toMatchObject(retries.map(() => ({ message, repeat: true })));
    expect((await call(A, "POST", `/v1/instruments/${flipped}/orders`, bare("b"))).body.detail).toBe(message);

    const stream = await listen(A, `/v1/instruments/${flipped}/stream`);
    expect((await stream.ask({ type: "commands", commands: [bare("c")] })).results).toMatchObject([{ message }]);
    await expectVerified(symbol);
  });
});
