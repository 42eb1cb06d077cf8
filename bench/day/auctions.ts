// The broker's crosses and the makers' responses.
import type { CommandInput } from "../../src/protocol/commands.ts";
import { CENT, formatPrice, type Price } from "../../src/protocol/price.ts";
import { BROKER, expiriesOf, MAKERS, type Series } from "./chain.ts";

const QTY = 100;

/** Up to `count` series whose market has room for improvement, taken from each expiry in turn. */
export function auctionSeries(chain: readonly Series[], count: number): Series[] {
  const wide = chain.filter(({ bid, ask }) => bid > 0 && ask - bid >= 4 * CENT);
  const ranked = expiriesOf(wide).flatMap((expiry) => expiry.map((series, rank) => ({ series, rank })));
  if (ranked.length === 0) throw new Error("an auction needs a series whose market is at least 0.04 wide");
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .slice(0, count)
    .map(({ series }) => series);
}

const buys = (n: number): boolean => n % 2 === 0;

/** The price that improves on the market by `cents` for the `n`th Agency Order. */
function improved({ bid, ask }: Series, n: number, cents: number): Price {
  return buys(n) ? ask - cents * CENT : bid + cents * CENT;
}

export function cross(series: Series, n: number): CommandInput {
  return {
    type: "cross",
    symbol: series.symbol,
    firm: BROKER,
    id: `x${n}`,
    side: buys(n) ? "buy" : "sell",
    qty: QTY,
    capacity: "customer",
    stop: formatPrice(improved(series, n, 1)),
    contras: [{ id: `c${n}`, qty: QTY, capacity: "firm" }],
  };
}

/** To the first auction of a series. One maker betters the stop, and the others share what is left at it. */
export function response(series: Series, n: number, maker: number): CommandInput {
  const betters = (n + maker) % MAKERS.length === 0;
  return {
    type: "response",
    symbol: series.symbol,
    firm: MAKERS[maker] as string,
    id: `r${n}`,
    auction: 1,
    side: buys(n) ? "sell" : "buy",
    price: formatPrice(improved(series, n, betters ? 2 : 1)),
    qty: 20 + ((n + 13 * maker) % 40),
    capacity: "marketMaker",
  };
}
