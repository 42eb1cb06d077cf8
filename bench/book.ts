// The core and the library beside nodejs-order-book, on one stream.
import { type LimitOrderOptions, OrderBook, Side } from "nodejs-order-book";
import { Out } from "../assembly/abi.ts";
import { type Command, createEngine, type Engine } from "../src/index.ts";
import { CENT, toPrice } from "../src/protocol/price.ts";
import { BareCore, PRICE_TIME } from "./bare-core.ts";
import { commandsOf, Flow, joined, SYMBOL } from "./flow.ts";
import { type Effort, type Findings, median, medians, requireSame, seconds } from "./measure.ts";

/** An order, or the id to cancel. Its prices are whole cents, which is its fastest. */
type Theirs = LimitOrderOptions | string;

function theirCommand(command: Command): Theirs {
  if (command.type !== "order") return "id" in command ? command.id : "";
  const { id, side, qty, price, tif } = command;
  const timeInForce = (tif === "ioc" ? "IOC" : "GTC") as LimitOrderOptions["timeInForce"];
  return {
    id,
    side: side === "buy" ? Side.BUY : Side.SELL,
    size: qty,
    price: toPrice(String(price)) / CENT,
    timeInForce,
  };
}

// Each side's fills are listed as "taker maker qty cents".

function theirFills(commands: Theirs[]): string[] {
  const book = new OrderBook();
  const open = new Map<string, LimitOrderOptions>();
  const fills: string[] = [];
  for (const command of commands) {
    if (typeof command === "string") {
      book.cancel(command);
      continue;
    }
    const { done, partial, partialQuantityProcessed, quantityLeft } = book.limit(command);
    const fill = (id: string, qty?: number): void => {
      const maker = open.get(id);
      if (maker === undefined) return;
      fills.push(`${command.id} ${id} ${qty ?? maker.size} ${maker.price}`);
      maker.size -= qty ?? maker.size;
    };
    for (const { id } of done) fill(id);
    if (partial) fill(partial.id, partialQuantityProcessed);
    open.set(command.id, { ...command, size: quantityLeft });
  }
  return fills;
}

function coreFills(records: Int32Array): string[] {
  const bare = new BareCore();
  const fills: string[] = [];
  bare.run(bare.newSeries(), records, 0, (type, at) => {
    const [taker, maker, price = 0, qty] = bare.core.words.subarray(at + 1, at + 5);
    if (type === Out.trade) fills.push(`o${taker} o${maker} ${qty} ${price / CENT}`);
  });
  return fills;
}

function coreSeconds(records: Int32Array): number {
  const bare = new BareCore();
  const handle = bare.newSeries();
  return seconds(() => bare.run(handle, records));
}

export function newEngine(): Engine {
  const engine = createEngine();
  engine.send({ type: "class", name: "XYZ", ...PRICE_TIME });
  engine.send({ type: "list", symbols: [SYMBOL] });
  return engine;
}

function libraryFills(commands: Command[]): string[] {
  const engine = newEngine();
  const fills: string[] = [];
  for (const command of commands) {
    for (const event of engine.send(command)) {
      if (event.type !== "trade") continue;
      const [taker, maker] = event.aggressor === "buy" ? [event.buy, event.sell] : [event.sell, event.buy];
      fills.push(`${taker.id} ${maker.id} ${event.qty} ${toPrice(event.price) / CENT}`);
    }
  }
  return fills;
}

export async function book({ quick }: Effort): Promise<Findings> {
  const flow = new Flow();
  const records = joined(flow.opening(), flow.next(996_000));
  const commands = commandsOf(records);
  // Each side has its own strings: using one as a property name changes how it is stored.
  const theirs = commandsOf(records).map(theirCommand);
  const fills = theirFills(theirs);
  requireSame("the core's fills", coreFills(records), fills);
  requireSame("the library's fills", libraryFills(commands), fills);

  const time = await medians(quick ? 3 : 5, {
    // One run is so short that the other book's garbage is still being collected beside it.
    core: () => median(Array.from({ length: 9 }, () => coreSeconds(records))),
    library() {
      const engine = newEngine();
      return seconds(() => {
        for (const command of commands) engine.send(command);
      });
    },
    theirs() {
      const their = new OrderBook();
      return seconds(() => {
        for (const command of theirs) {
          if (typeof command === "string") their.cancel(command);
          else their.limit(command);
        }
      });
    },
  });
  return {
    ratios: { core: time.theirs / time.core, library: time.theirs / time.library },
    figures: {
      "core, commands/s": commands.length / time.core,
      "library, commands/s": commands.length / time.library,
      "nodejs-order-book, commands/s": commands.length / time.theirs,
      "fills compared": fills.length,
      "orders resting at the end": flow.resting,
    },
  };
}
