import type { AuctionDetail, AuctionsPage, ClassOrder, EventsPage, OrderStatus, Status } from "../../protocol/http.ts";
import type { Book, OpenOrder, OpenRoute } from "../../protocol/views.ts";
import type { Reader } from "../../protocol/visibility.ts";
import { byText } from "../../report/collections.ts";
import type { InstrumentReads, OrderName, OrdersQuery } from "../../service/objects/host.ts";
import type { Reply } from "../../service/refusal.ts";
import { History } from "../journals/history.ts";
import type { Journal } from "../journals/journal.ts";
import { followersOf, named } from "./order-names.ts";
import { Sequencer } from "./sequencer.ts";
import type { HostState } from "./state.ts";

/** A host that answers questions about its instruments. */
export abstract class ReadableHost extends Sequencer implements InstrumentReads {
  protected read<T>(symbol: string, work: (journal: Journal, state: HostState) => T): Reply<T> {
    return this.serve((state) => work(state.instruments.journalOf(symbol), state), { symbols: [symbol] });
  }

  status(symbol: string, reader: Reader): Reply<Status> {
    return this.read(symbol, (journal, { instruments }) => ({
      ...instruments.status(journal),
      seq: journal.counts.of(reader),
    }));
  }

  book(symbol: string): Reply<Book> {
    return this.read(symbol, ({ instrument }) => instrument.book());
  }

  orders(symbol: string, firm: string | undefined, name?: OrderName): Reply<OpenOrder[]> {
    return this.read(symbol, ({ instrument }) =>
      name ? named(instrument.orders(firm), firm, name) : instrument.orders(firm),
    );
  }

  orderStatus(symbol: string, firm: string | undefined, name: OrderName): Reply<OrderStatus[]> {
    const inTurn = <T>(work: (journal: Journal) => T): Promise<T> =>
      this.turn(({ instruments }) => work(instruments.journalOf(symbol)), { symbols: [symbol] });
    return this.answer(async () => {
      const { live, followers } = await inTurn((journal) => followersOf(journal, firm, name));
      for (const follower of followers) while (!(await inTurn((journal) => follower.read(journal))));
      const followed = followers.flatMap(({ orders }) => orders);
      const shown = followed.map((order) => (order.kind === "quote" ? { ...order, displayed: order.open } : order));
      return named([...live, ...shown], firm, name);
    });
  }

  classOrders({ firm, after, limit }: OrdersQuery): Reply<ClassOrder[]> {
    return this.serve(({ store }) => {
      const found: ClassOrder[] = [];
      for (const symbol of [...store.journals.keys()].filter((each) => byText(each, after) > 0).sort(byText)) {
        const orders = (store.journals.get(symbol) as Journal).instrument.orders(firm);
        const isLast = found.length >= limit && orders.length > 0;
        for (const order of orders) found.push({ symbol, ...order });
        if (isLast) break;
      }
      return found;
    });
  }

  routes(symbol: string, reader: Reader): Reply<OpenRoute[]> {
    return this.read(symbol, ({ instrument }) =>
      instrument.routes().filter(({ firm }) => reader.role !== "firm" || firm === reader.firm),
    );
  }

  events(symbol: string, reader: Reader, after: number, limit: number): Reply<EventsPage> {
    return this.read(symbol, (journal) => ({
      events: new History(journal).page(reader, after, limit),
      more: after + limit < journal.counts.of(reader),
    }));
  }

  auction(symbol: string, reader: Reader, auction: number): Reply<AuctionDetail | undefined> {
    return this.read(symbol, (journal) => new History(journal).auction(reader, auction));
  }

  auctions(symbol: string, before: number | undefined, limit: number): Reply<AuctionsPage> {
    return this.read(symbol, (journal) => new History(journal).auctions(before, limit));
  }
}
