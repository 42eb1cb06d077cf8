import { Ending, NOBODY, Op, Option, RECORD_WORDS, TYPE_MASK } from "./abi";
import { conclude } from "./auction/conclude";
import { endAll, endByLegs, nextDue } from "./auction/endings";
import { submitResponse } from "./auction/responses";
import { reauction, submitCross, unbind } from "./auction/start";
import { changePhase, massCancel } from "./book/census";
import { publishTop, setAway } from "./book/changes";
import { END } from "./book/ladder";
import { cancelOrder, modifyOrder, submitOrder } from "./book/orders";
import { submitQuote } from "./book/quotes";
import { recheck } from "./book/recheck";
import { Instrument } from "./instrument";
import { newVector } from "./memory/vector";
import { finished, output } from "./output";
import {
  AbandonRecord,
  CancelRecord,
  CrossRecord,
  MarketRecord,
  MassCancelRecord,
  OrderRecord,
  PhaseRecord,
  QuoteRecord,
  ReauctionRecord,
} from "./records";

/** The command records of the next call. */
export const input = newVector<i32>();

export function beginCall(): void {
  output.clear();
  finished.clear();
}

function moveMarket(instrument: Instrument, market: MarketRecord): void {
  if (instrument.has(Option.complex)) endByLegs(instrument, market);
  setAway(instrument, market.flags, market.bid, market.ask, market.bidQty, market.askQty);
}

function dispatch(instrument: Instrument, op: Op, record: usize, now: f64): void {
  switch (op) {
    case Op.modify:
      modifyOrder(instrument, changetype<OrderRecord>(record));
      break;
    case Op.quote:
      submitQuote(instrument, changetype<QuoteRecord>(record));
      break;
    case Op.cross:
      submitCross(instrument, changetype<CrossRecord>(record), now);
      break;
    // A contra has been read by its cross.
    case Op.contra:
    case Op.recheck:
      break;
    case Op.response:
      submitResponse(instrument, changetype<OrderRecord>(record));
      break;
    case Op.massCancel:
      massCancel(instrument, changetype<MassCancelRecord>(record));
      break;
    case Op.away:
      moveMarket(instrument, changetype<MarketRecord>(record));
      break;
    case Op.phase:
      changePhase(instrument, changetype<PhaseRecord>(record).phase);
      break;
    case Op.abandon:
      endAll(instrument, changetype<AbandonRecord>(record).ending);
      break;
    case Op.reauction:
      reauction(instrument, changetype<ReauctionRecord>(record), now);
      break;
    case Op.unbind:
      unbind(instrument, changetype<CancelRecord>(record));
      break;
    default:
      unreachable();
  }
}

function finishCommand(instrument: Instrument): void {
  const bids = instrument.bids;
  const asks = instrument.asks;
  if (bids.aon.best !== END || asks.aon.best !== END || instrument.has(Option.complex)) recheck(instrument);
  if (!bids.isPublished || !asks.isPublished) publishTop(instrument);
}

/** Ends the auctions that are due at `now`, and then decides the first `count` records of the input. */
export function execute(instrument: Instrument, count: i32, now: f64): void {
  beginCall();
  for (let due = nextDue(instrument); due && due.endsAt <= now; due = nextDue(instrument)) {
    conclude(instrument, due, Ending.timer, NOBODY, null);
    finishCommand(instrument);
  }
  const end = input.data + usize(count * RECORD_WORDS * 4);
  for (let record = input.data; record < end; record += RECORD_WORDS * 4) {
    const op = load<i32>(record) & TYPE_MASK;
    // Nearly every command is one of these two, and a branch is foreseen better than a jump through a table.
    if (op === Op.order) submitOrder(instrument, changetype<OrderRecord>(record));
    else if (op === Op.cancel) cancelOrder(instrument, changetype<CancelRecord>(record));
    else {
      dispatch(instrument, op, record, now);
      if (op >= Op.reauction) continue;
    }
    inline.always(finishCommand(instrument));
  }
}
