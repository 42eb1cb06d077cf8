// A command for a whole class reaches the legs' objects in any order. A strategy must decide as the scenario runner does.
import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { hostOf, registryOf } from "../../src/service/stubs.ts";
import { crash, expectVerified, strategyObject, vertical, withClock } from "./strategy-venue.ts";
import { get, history, OPERATOR, objectOf, ofType, QUOTING, send, venue } from "./venue.ts";

const APART = { placement: "series" };
const RECIPIENT = { reader: { role: "operator" }, withEvents: false };

/** Logs C's mass cancel, and gives the way to take it to one host, as the Worker does to all at once. */
async function massCancel(name) {
  const { value } = await registryOf(env).execute({ type: "massCancel", class: name, firm: "C" });
  return async (host) => expect(await hostOf(env, host).push(RECIPIENT, value[0].change)).toHaveProperty("value");
}

const legPricesIn = async (symbol) =>
  ofType(await history(OPERATOR, symbol), "trade").map(({ legs }) => legs.map(({ price }) => price));

// The orders cross at 2.30, above the SBO of 2.20, and the loss of either leg's quote frees them. The long leg's goes
// first, so the short leg prints in the middle of 1.00 to 1.10. The other way round it would print below 1.00.
const LONG_LEG_FIRST = [["3.35", "1.05"]];

const BETWEEN = {
  "in the same millisecond": () => {},
  "two milliseconds earlier": ({ clock }) => {
    clock.now += 2;
  },
  "and the strategy reads its legs in between": ({ path }) => get(OPERATOR, path),
  "and then crashes": ({ short }) => crash(objectOf(short)),
};

test.each(Object.keys(BETWEEN))("leg prices are the same if a mass cancel reaches the second leg first, %s", (name) =>
  withClock(async (clock) => {
    const made = await vertical(APART);
    const { A, B, order, symbol, long, short } = made;
    await send(A, order("a", "buy", 1, "2.30"));
    await send(B, order("b", "sell", 1, "2.30"));
    // A strategy that is down asks its legs nothing until the test wakes it.
    await crash(strategyObject(symbol));
    clock.now += 10;
    const pushTo = await massCancel(made.name);
    await pushTo(short);
    await BETWEEN[name]({ ...made, clock });
    await pushTo(long);
    if (name === "and then crashes") await crash(objectOf(short)).then(() => crash(objectOf(long)));
    await pushTo(symbol);
    expect(await legPricesIn(symbol)).toEqual(LONG_LEG_FIRST);
    await expectVerified(symbol);
  }),
);

test("a mass cancel takes the firm's complex order before its leg quotes free it, though only the legs have heard", () =>
  withClock(async (clock) => {
    const { A, C, name, order, path, symbol, long, short } = await vertical(APART);
    await send(A, order("a", "buy", 1, "2.30"));
    await send(C, order("c", "sell", 1, "2.30"));
    const pushTo = await massCancel(name);
    clock.now += 2;
    for (const host of [long, short]) await pushTo(host);
    await get(OPERATOR, path);
    await pushTo(symbol);
    expect(await legPricesIn(symbol)).toEqual([]);
    expect((await get(OPERATOR, `${path}/orders`)).orders).toMatchObject([{ id: "a" }]);
  }));

test.each(["series", "class"])(
  "a suspension makes no complex order of the firm's trade, under %s",
  async (placement) => {
    const { A, C, name, order, symbol } = await vertical({ placement });
    await send(A, order("a", "buy", 1, "2.30"));
    await send(C, order("c", "sell", 1, "2.30"));
    await send(OPERATOR, { type: "suspend", class: name, target: "C" });
    expect(await legPricesIn(symbol)).toEqual([]);
  },
);

test.each(["series", "class"])(
  "it reaches the legs in the order of their listing, with the placement %s",
  async (placement) => {
    const { A, B, C, name, order, quote } = await venue({ ...QUOTING, placement });
    const [long, short] = [60, 65].map((strike) => `${name}270115C000${strike}000`);
    const symbol = `B1.${long}_S1.${short}`;
    await send(OPERATOR, { type: "list", symbols: [short, long] });
    await send(C, [quote("q", "3.00", "3.20", { symbol: long }), quote("q", "1.00", "1.10", { symbol: short })]);
    await send(A, order("a", "buy", 1, "2.50", { symbol }));
    await send(B, order("b", "sell", 1, "2.50", { symbol }));
    await send(C, { type: "massCancel", class: name });
    // The short leg, now with no offer, takes what the middle of the long leg leaves.
    expect(await legPricesIn(symbol)).toEqual([["3.10", "0.60"]]);
  },
);
