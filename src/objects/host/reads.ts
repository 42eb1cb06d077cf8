import type { AuctionDetail, AuctionsPage, EventsPage, Status } from "../../protocol/http.ts";
import type { Book, OpenOrder, OpenRoute } from "../../protocol/views.ts";
import type { Reader } from "../../protocol/visibility.ts";
import type { InstrumentReads } from "../../service/objects/host.ts";
import type { Reply } from "../../service/refusal.ts";
import { History } from "../journals/history.ts";
import type { Journal } from "../journals/journal.ts";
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

  orders(symbol: string, firm: string | undefined, id?: string): Reply<OpenOrder[]> {
    return this.read(symbol, ({ instrument }) =>
      instrument.orders(firm).filter((order) => id === undefined || order.id === id),
    );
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
