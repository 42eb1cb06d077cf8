// A market maker that answers every auction in a class, two cents better than the market.
//   BETTERFILL_KEY=… node responder.mjs DEMO
import { Client } from "betterfill/client";

const [className = "DEMO"] = process.argv.slice(2);
const { BETTERFILL_URL: url = "http://127.0.0.1:8787", BETTERFILL_KEY: key } = process.env;
const client = new Client({ url, key });

// Prices are decimal strings. Work in whole cents, never in fractions of a dollar.
const toCents = (price) => Number(price.replace(/\.(\d\d)\d*/, "$1"));
const toPrice = (cents) => (cents < 0 ? "-" : "") + `${Math.abs(cents)}`.padStart(3, "0").replace(/\d\d$/, ".$&");

async function respond({ symbol, auction, side, qty }) {
  const { nbbo, sbbo } = await client.status(symbol);
  const { bid, ask } = nbbo ?? sbbo ?? {};
  if (!bid || !ask || toCents(ask) - toCents(bid) < 4) return;
  const { results } = await client.send({
    type: "response",
    symbol,
    auction,
    // One id for each auction: however often it is sent, it is entered once.
    id: `response-${auction}`,
    side: side === "buy" ? "sell" : "buy",
    price: toPrice(side === "buy" ? toCents(ask) - 2 : toCents(bid) + 2),
    qty: Math.min(qty, 20),
    capacity: "marketMaker",
  });
  console.log(`${symbol} auction ${auction}: ${results[0].message ?? results[0].status}`);
}

// The stream reconnects by itself, and goes on where it left off.
const stream = client.classStream(className, { notices: true, onState: (state) => console.log(`stream ${state}`) });
for await (const event of stream) {
  // Auctions are short, so one does not wait for the answer to another.
  if (event.type === "auctionStarted") respond(event).catch((error) => console.error(error.message));
  // A trade names a party only if it is you.
  if (event.type === "trade" && (event.buy || event.sell)) {
    console.log(`${event.symbol}: ${event.buy ? "bought" : "sold"} ${event.qty} at ${event.price}`);
  }
}
