import type { Command } from "commander";
import type { ClassOrder, Client, OrderStatus } from "../../client/index.ts";
import { readSymbol } from "../../protocol/strategy.ts";
import { kindOf } from "../../protocol/symbol.ts";
import { Columns, header } from "../columns.ts";
import { type CsvCell, csvRows } from "../csv.ts";
import { EXIT, Failure } from "../failure.ts";
import { examples } from "../help.ts";
import { jsonLine, write } from "../output.ts";
import { type ServiceOptions, withClient, withServiceOptions } from "./connect.ts";

interface OrdersOptions extends ServiceOptions {
  firm?: string;
  csv?: boolean;
}

type Listed = (ClassOrder | OrderStatus) & { symbol: string };

const FIELDS = ["symbol", "firm", "id", "kind", "side", "price", "open", "filled", "status", "sender"] as const;

function cellsOf(order: Listed): CsvCell[] {
  return FIELDS.map((name) => ({ status: "open", ...order })[name]);
}

async function find(client: Client, name: string, id: string | undefined, firm: string | undefined): Promise<Listed[]> {
  const { symbol } = readSymbol(name);
  const isClass = kindOf(symbol) === "stock";
  if (isClass && id !== undefined)
    throw new Failure(`an id is known within one instrument, so give its symbol in place of ${symbol}`, EXIT.usage);
  if (isClass) return client.classOrders(symbol, { firm });
  const orders = id === undefined ? await client.orders(symbol, { firm }) : await client.order(symbol, id, { firm });
  return orders.map((order) => ({ symbol, ...order }));
}

function textOf(orders: Listed[], { json, csv }: OrdersOptions): string {
  if (json) return orders.map(jsonLine).join("");
  if (csv) return csvRows([FIELDS, ...orders.map(cellsOf)]);
  if (orders.length === 0) return "No orders are open.\n";
  const rows = orders.map((order) => cellsOf(order).map((cell) => cell ?? ""));
  return new Columns("lllllrrrll").format([header(...FIELDS), ...rows]);
}

function list(name: string, id: string | undefined, options: OrdersOptions): Promise<void> {
  if (options.json && options.csv) throw new Failure("give either --json or --csv", EXIT.usage);
  return withClient(options, async (client) => write(textOf(await find(client, name, id, options.firm), options)));
}

export function addOrders(program: Command): void {
  withServiceOptions(program.command("orders"))
    .summary("list open orders on a live service, or look one up")
    .description("List your open orders, quotes and responses. With an id, show that order, also if it has finished.")
    .argument("<name>", "a class, or an instrument's symbol")
    .argument("[id]", "one order of that instrument")
    .option("--firm <firm>", "with the operator's key: one firm's, in place of everyone's")
    .option("--json", "print JSON Lines")
    .option("--csv", "print CSV")
    .addHelpText("after", examples("orders XYZ", "orders XYZ --firm ALPHA --csv", "orders .XYZ270115C50 a1"))
    .action(list);
}
