import { setTimeout as sleep } from "node:timers/promises";
import { explain } from "../explain/explainer.ts";
import type { CommandsReply, EventsPage, Status } from "../protocol/http.ts";
import type { Placement } from "../protocol/settings.ts";
import { explanationText } from "./explanation-text.ts";
import { printable } from "./output.ts";
import { call, keptFirmKeys } from "./server/calls.ts";
import { placementLine } from "./server/placement.ts";
import type { Server } from "./server/start.ts";

const SYMBOL = "XYZ270115C00050000";
const INSTRUMENT = `/v1/instruments/${SYMBOL}`;
const BROKER = "BROKER";
const RESPONDERS = [
  { firm: "ALPHA", qty: 20, price: "1.06" },
  { firm: "BRAVO", qty: 75, price: "1.08" },
  { firm: "CHARLIE", qty: 25, price: "1.08" },
];
const AWAY = [
  { symbol: SYMBOL, bid: "1.00", ask: "1.10" },
  { symbol: "XYZ270115C00055000", bid: "0.30", ask: "0.38" },
  { symbol: "XYZ270115P00050000", bid: "0.90", ask: "1.00" },
];
const CLASS = {
  type: "class",
  name: "XYZ",
  contraConsent: true,
  // The longest period that the rule allows, for slow machines and for people.
  aim: { periodMs: 1000 },
  appointments: RESPONDERS.map(({ firm }) => ({ firm, role: "mm" })),
};
const LISTING = [
  { type: "list", symbols: AWAY.map((quote) => quote.symbol) },
  ...AWAY.map((quote) => ({ type: "away", ...quote, bidQty: 50, askQty: 50 })),
];

function cross(id: string, qty: number): object {
  const contras = [{ id: `contra-${id}`, qty, capacity: "firm" }];
  const order = { symbol: SYMBOL, id: `customer-${id}`, side: "buy", qty, capacity: "customer" };
  return { type: "cross", ...order, stop: "1.08", contras };
}

/** A market maker reads the notice with its own key, and answers it. */
async function respond(url: string, key: string, terms: { id: string; qty: number; price: string }): Promise<void> {
  const notice = (await call<Status>(url + INSTRUMENT, key)).auctions.at(-1);
  if (!notice) return;
  const response = { type: "response", symbol: SYMBOL, auction: notice.auction, side: "sell", capacity: "marketMaker" };
  await call(`${url}/v1/commands`, key, { ...response, ...terms });
}

function invitation(url: string, keys: Map<string, string>, run: string): string {
  const curl = `curl -H "Authorization: Bearer ${keys.get(BROKER)}"`;
  return `
Keys of the example's firms:
${[...keys].map(([firm, key]) => `  ${firm.padEnd(12)}  ${key}`).join("\n")}

Start an auction of your own, and a second later see how it went:
  ${curl} ${url}/v1/commands -H "Content-Type: application/json" -d '${JSON.stringify(cross(`${run}b`, 50))}'
  ${curl} ${url}${INSTRUMENT}/auctions
`;
}

/** Lists a small class and runs one auction over HTTP. It can run again on the same data. */
export async function runExample(
  server: Server,
  folder: string,
  placement?: Placement,
): Promise<{ story: string; invitation: string }> {
  const { url, operatorKey } = server;
  const placed = await placementLine(server, CLASS.name, placement);
  await call(`${url}/v1/commands`, operatorKey, [{ ...CLASS, placement }, ...LISTING]);
  const keys = await keptFirmKeys(server, folder, [BROKER, ...RESPONDERS.map((each) => each.firm)]);
  const keyOf = (firm: string): string => keys.get(firm) ?? "";
  // An id is used once, and `seq` is higher at each start.
  const { seq } = await call<Status>(url + INSTRUMENT, operatorKey);
  const run = String(seq);
  const told = (story: string) => ({ story, invitation: `\n${placed}${invitation(url, keys, run)}` });

  const { events, results } = await call<CommandsReply>(`${url}/v1/commands`, keyOf(BROKER), cross(run, 100));
  const started = events.find((event) => event.type === "auctionStarted");
  if (!started) return told(`The example's cross was rejected: ${printable(results[0]?.message ?? "")}\n\n`);
  const period = sleep(started.endsAt - started.at);
  // In turn, so that the story reads the same at every start.
  for (const { firm, ...terms } of RESPONDERS) await respond(url, keyOf(firm), { id: `r${run}`, ...terms });
  await period;

  // A read ends any auction that is due; the loop is for a timer that fires a moment early.
  while (
    (await call<Status>(url + INSTRUMENT, operatorKey)).auctions.some((each) => each.auction === started.auction)
  ) {
    await sleep(10);
  }
  const history = await call<EventsPage>(`${url}${INSTRUMENT}/events?after=${seq}`, operatorKey);
  const opening = "A broker has put a customer's order up for auction, and three market makers have competed for it.";
  return told(`${opening}\n\n${explain(history.events).map(explanationText).join("")}`);
}
