// Replays a LOBSTER message file through the book, and holds the tops of book against LOBSTER's own.
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import type { Command, Event } from "../src/index.ts";
import { formatPrice } from "../src/protocol/price.ts";
import { newEngine } from "./book.ts";
import { SYMBOL } from "./flow.ts";
import { type Findings, seconds } from "./measure.ts";

const [NEW, REDUCE, DELETE, EXECUTE] = [1, 2, 3, 4];

interface Message {
  type: number;
  id: number;
  qty: number;
  price: number;
  side: "buy" | "sell";
}

function rowsOf(file: string): number[][] {
  const { data } = Papa.parse(readFileSync(file, "utf8").trim(), { delimiter: ",", newline: "\n" });
  return data.map((row) => row.map(Number));
}

/** An order that the file never submits is added before the first new order with a higher id. */
function completed(messages: Message[]): Message[] {
  const submitted = new Set(messages.filter(({ type }) => type === NEW).map(({ id }) => id));
  const missing = new Map<number, Message>();
  for (const message of messages.filter(({ id }) => !submitted.has(id))) {
    missing.set(message.id, { ...message, type: NEW, qty: message.qty + (missing.get(message.id)?.qty ?? 0) });
  }
  const waiting = [...missing.values()].sort((a, b) => b.id - a.id);
  return messages.flatMap((message) => {
    const first = message.type === NEW ? waiting.findIndex(({ id }) => id < message.id) : -1;
    return [...(first < 0 ? [] : waiting.splice(first).reverse()), message];
  });
}

/** Each row is applied to the order that it names: an execution, like a partial cancel, makes it smaller. */
function commandsOf(messages: Message[]): Command[] {
  const open = new Map<number, number>();
  return messages.map(({ type, id, qty, price, side }): Command => {
    const own = { symbol: SYMBOL, firm: "NASDAQ", id: String(id) };
    const left = type === NEW ? qty : type === DELETE ? 0 : (open.get(id) ?? 0) - qty;
    open.set(id, left);
    if (type === NEW) return { type: "order", ...own, side, qty, price: formatPrice(price), capacity: "firm" };
    return left > 0 ? { type: "modify", ...own, qty: left } : { type: "cancel", ...own };
  });
}

export function lobster(messageFile: string, bookFile: string): Findings {
  const messages = rowsOf(messageFile)
    .map(
      ([, type = 0, id = 0, qty = 0, price = 0, side]): Message => ({
        type,
        id,
        qty,
        price,
        side: side === 1 ? "buy" : "sell",
      }),
    )
    .filter(({ type }) => [NEW, REDUCE, DELETE, EXECUTE].includes(type));
  const commands = commandsOf(completed(messages));
  const engine = newEngine();
  const events: Event[] = [];
  const time = seconds(() => {
    for (const command of commands) events.push(...engine.send(command));
  });
  const ours = events.flatMap((event) =>
    event.type === "bbo" ? [[event.ask, event.askQty, event.bid, event.bidQty].join()] : [],
  );
  const theirs = rowsOf(bookFile)
    .map(([ask = 0, askQty, bid = 0, bidQty]) => [formatPrice(ask), askQty, formatPrice(bid), bidQty].join())
    .filter((state, i, all) => state !== all[i - 1]);
  // Our book starts empty, and takes a few orders to reach their first state.
  const start = ours.indexOf(theirs[0] ?? "");
  const differs = theirs.findIndex((state, i) => start < 0 || state !== ours[start + i]);
  return {
    figures: {
      commands: commands.length,
      "rejected, or traded on arrival": events.filter(({ type }) => type === "rejected" || type === "trade").length,
      "states that match, from the first": differs < 0 ? theirs.length : differs,
      "commands/s": commands.length / time,
    },
  };
}
