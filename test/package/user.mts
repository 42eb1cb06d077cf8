// A user's program, compiled and run against the installed package.
import { type Command, createEngine, explain } from "betterfill";
import { Client } from "betterfill/client";

const symbol = "XYZ270115C00050000";
const setUp = [
  { type: "class", name: "XYZ" },
  { type: "list", symbols: [symbol] },
  { type: "away", symbol, bid: "1.00", ask: 1.1 },
] satisfies Command[];
const cross = {
  type: "cross",
  symbol,
  firm: "B",
  id: "a",
  side: "buy",
  qty: 100,
  capacity: "customer",
  stop: "1.08",
  contras: [{ id: "c", qty: 100, capacity: "firm" }],
} satisfies Command;

// @ts-expect-error The types are real ones, which know the sides.
export const wrong: Command = { ...cross, side: "long" };

export function inProcess(): string {
  const engine = createEngine();
  const events = [...setUp, cross].flatMap((command) => engine.send(command));
  const [auction] = explain([...events, ...engine.finish()]);
  return `in process: $${auction?.saved}`;
}

export async function main(url: string, key: string): Promise<string> {
  const operator = new Client({ url, key });
  await operator.send(setUp);
  const broker = new Client({ url, key: (await operator.createKey({ firm: "B" })).key });
  const stream = broker.stream(symbol);
  await stream.opened;
  await broker.send(cross);
  let filled = 0;
  for await (const event of stream) {
    if (event.type === "trade") filled += event.qty;
    if (event.type === "auctionEnded") break;
  }
  return `${inProcess()}; live: ${filled} filled`;
}
