import { Flag, NO_PRICE, NOBODY, Reason, Refusal } from "../abi";
import { concludeMarked, markEndedBy, markQuoteLock } from "../auction/endings";
import { Instrument } from "../instrument";
import { judge, refuse } from "../output";
import { QuoteRecord, sideKey } from "../records";
import { accept, book, cancel } from "./changes";
import { enter } from "./entry";
import { Order } from "./order";
import { findOrder } from "./order-index";
import { refusesPrice } from "./orders";

function refusesQuote(instrument: Instrument, record: QuoteRecord): bool {
  judge(record.key);
  if (!instrument.isTrading) return refuse(Refusal.phase, instrument.phase);
  if (!(record.head & Flag.appointed)) return refuse(Refusal.notAppointed);
  if (refusesPrice(instrument, record.bid) || refusesPrice(instrument, record.ask)) return true;
  return record.ask !== NO_PRICE && record.bid >= record.ask && refuse(Refusal.crossedQuote, record.bid, record.ask);
}

function acceptSide(instrument: Instrument, record: QuoteRecord, side: i32, price: i32, qty: i32): Order | null {
  if (price === NO_PRICE) return null;
  const key = sideKey(record.key, side);
  const quote = accept(instrument, Flag.quote | side, key, record.firm, price, qty, 0, NOBODY, null);
  if (instrument.auctions) {
    markEndedBy(instrument, quote);
    markQuoteLock(instrument, quote);
  }
  return quote;
}

/** A side keeps its place in the queue if it is at the same price and no larger. */
function replaceSide(instrument: Instrument, record: QuoteRecord, side: i32, quote: Order | null): void {
  const old = findOrder(sideKey(record.replaces, side));
  if (!old) return;
  if (quote && quote.rank === old.rank && quote.open <= old.open) book(instrument, quote, quote.open, old);
  cancel(instrument, old, old.open, Reason.replaced);
}

export function submitQuote(instrument: Instrument, record: QuoteRecord): void {
  if (refusesQuote(instrument, record)) return;
  const bid = acceptSide(instrument, record, 0, record.bid, record.bidQty);
  const ask = acceptSide(instrument, record, Flag.sell, record.ask, record.askQty);
  if (instrument.auctions) concludeMarked(instrument, record.key);
  replaceSide(instrument, record, 0, bid);
  replaceSide(instrument, record, Flag.sell, ask);
  if (bid && !bid.level) enter(instrument, bid);
  if (ask && !ask.level) enter(instrument, ask);
}
