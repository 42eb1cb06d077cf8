import { randomInt } from "node:crypto";
import { sleep } from "../../../client/backoff.ts";
import type { Client } from "../../../client/index.ts";
import { opposite } from "../../../protocol/strategy.ts";
import { type AwayMarket, CLASS, improved, newId, pick, type Series } from "./market.ts";

const SIDES = ["buy", "sell"] as const;
const AUCTION_SIZES = [10, 20, 25, 40, 50, 100, 150, 300];

export async function quote(maker: Client, market: AwayMarket, symbols: readonly Series[]): Promise<void> {
  const size = (): number => 10 * randomInt(1, 6);
  const quotes = symbols.map((symbol) => {
    return { symbol, id: newId(), ...market.prices(symbol, randomInt(3)), bidQty: size(), askQty: size() };
  });
  await maker.send({ type: "bulkQuote", quotes });
}

/** Answers most auctions of the class, a person's as much as a simulated broker's. */
export async function respond(maker: Client, signal: AbortSignal): Promise<void> {
  for await (const notice of maker.classStream(CLASS, { notices: true, signal, onGap() {} })) {
    if (notice.type !== "auctionStarted" || randomInt(4) === 0) continue;
    const { symbol, auction, side, at, endsAt } = notice;
    await sleep(randomInt(endsAt - at) / 4, signal);
    const price = await improved(maker, symbol, side, randomInt(1, 4));
    if (price === undefined || signal.aborted) continue;
    const qty = Math.ceil(notice.qty / randomInt(1, 5));
    const terms = { symbol, auction, side: opposite(side), price, qty };
    await maker.send({ type: "response", id: newId(), capacity: "marketMaker", ...terms });
  }
}

/** Brings one customer's order: to an auction, or straight to the book, where it meets whoever shows the best price. */
export async function bringOrder(broker: Client, symbol: Series): Promise<void> {
  const side = pick(SIDES);
  const toAuction = randomInt(3) > 0;
  const price = await improved(broker, symbol, side, toAuction ? randomInt(1, 3) : 0);
  if (price === undefined) return;
  const order = { symbol, id: newId(), side, capacity: "customer", account: `retail-${randomInt(1000)}` } as const;
  if (toAuction) {
    const qty = pick(AUCTION_SIZES);
    const contras = [{ id: `${order.id}-contra`, qty, capacity: "firm" } as const];
    await broker.send({ type: "cross", ...order, qty, stop: price, contras, autoMatch: randomInt(4) === 0 });
  } else await broker.send({ type: "order", ...order, qty: randomInt(1, 21), price, tif: "ioc" });
}
