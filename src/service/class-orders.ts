// A firm's live interest in a whole class, a page at a time.
import { isShared } from "../journal/placement.ts";
import type { ClassOrder, ClassOrdersPage } from "../protocol/http.ts";
import { byText } from "../report/collections.ts";
import { AT_ONCE, callAll, retried } from "./calls.ts";
import type { Env } from "./env.ts";
import type { OrdersQuery } from "./objects/host.ts";
import { hostOf, registryOf } from "./stubs.ts";

/** How many of the sorted orders make a page: at least `limit`, if there are so many, and then to an instrument's end. */
function pageLength(orders: ClassOrder[], limit: number): number {
  const last = orders[limit - 1]?.symbol;
  return last === undefined ? orders.length : orders.findLastIndex(({ symbol }) => symbol === last) + 1;
}

/** `more` depends only on the orders themselves, and not on which hosts other firms have kept in use. */
export async function classOrders(env: Env, name: string, query: OrdersQuery): Promise<ClassOrdersPage> {
  const hosts = await retried(() => registryOf(env).hostsWith(name, query.firm));
  /** The page so far, and one order past it if there is one. */
  let orders: ClassOrder[] = [];
  const ask = async (host: string): Promise<void> => {
    const found = await retried(() => hostOf(env, host).classOrders(query));
    if (found.length === 0) return;
    const all = orders.concat(found).sort((a, b) => byText(a.symbol, b.symbol));
    orders = all.slice(0, pageLength(all, query.limit) + 1);
  };
  await callAll(hosts.filter(isShared), ask, 8);
  const alone = hosts.filter((host) => !isShared(host) && byText(host, query.after) > 0).sort(byText);
  for (let next = 0; next < alone.length; next += AT_ONCE) {
    const past = orders[pageLength(orders, query.limit)];
    if (past && byText(alone[next] as string, past.symbol) > 0) break;
    await callAll(alone.slice(next, next + AT_ONCE), ask);
  }
  const length = pageLength(orders, query.limit);
  return { orders: orders.slice(0, length), more: orders.length > length };
}
