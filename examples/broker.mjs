// A broker that guarantees a customer's order a cent better than the offer, and auctions it for a better price still.
//   BETTERFILL_KEY=… node broker.mjs .DEMO270115C50 100
import { randomUUID } from "node:crypto";
import { Client } from "betterfill/client";

const [symbol = ".DEMO270115C50", size = "100"] = process.argv.slice(2);
const { BETTERFILL_URL: url = "http://127.0.0.1:8787", BETTERFILL_KEY: key } = process.env;
const client = new Client({ url, key });

// Starting the stream at this `seq` means that no event after it is missed.
const { nbbo, seq } = await client.status(symbol);
if (!nbbo?.ask) throw new Error(`${symbol} has no offer to improve on`);
// Prices are decimal strings. Work in whole cents, never in fractions of a dollar.
const cents = Number(nbbo.ask.replace(/\.(\d\d)\d*/, "$1")) - 1;
const stop = `${cents}`.padStart(3, "0").replace(/\d\d$/, ".$&");

// The client may send this more than once. Its id sees to it that there is one auction.
const id = randomUUID();
const qty = Number(size);
const { events, results } = await client.send({
  type: "cross",
  symbol,
  id,
  side: "buy",
  qty,
  capacity: "customer",
  stop,
  contras: [{ id: `${id}-contra`, qty, capacity: "firm" }],
});
if (results[0].status !== "accepted") throw new Error(results[0].message ?? results[0].status);
const { auction } = events.find((event) => event.type === "auctionStarted");
console.log(`auction ${auction}: buy ${qty}, stopped at ${stop} against an offer of ${nbbo.ask}`);

for await (const event of client.stream(symbol, { after: seq })) {
  if (event.auction !== auction) continue;
  if (event.type === "auctionEnded") break;
  // The other side is named only where it is our own contra.
  if (event.type === "trade" && event.buy?.id === id) {
    console.log(`bought ${event.qty} at ${event.price} from ${event.sell ? "us" : "another firm"} (${event.rule})`);
  }
}
