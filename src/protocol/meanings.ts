// Other systems' words, by the field or the keyword of ours that means the same. A word may stand under several.
import { folded } from "./keywords.ts";

const FIELDS = {
  qty: "quantity size contracts orderQty orderQuantity orderSize volume lots",
  bidQty: "bidSize bidSz bidQuantity bidVolume",
  askQty: "askSize askSz askQuantity askVolume offerQty offerSize",
  bid: "bidPrice bidPx",
  ask: "askPrice askPx offer offerPrice offerPx",
  price: "px limit limitPrice limitPx lmtPrice netPrice premium",
  limit: "limitPrice limitPx lmtPrice",
  stop: "stopPrice stopPx",
  autoMatchLimit: "autoMatchPrice",
  side: "action direction buySell instruction",
  id: "orderId clOrdId clientOrderId clientId quoteId responseId",
  firm: "efid mpid firmId member participant",
  account: "accountId accountNumber acct",
  symbol: "ticker instrument series contract osi optionSymbol contractSymbol symbols",
  symbols: "symbol series instruments",
  name: "class className underlying",
  class: "className underlying",
  roots: "root",
  capacity: "origin orderCapacity",
  tif: "timeInForce duration",
  display: "displayQty displaySize maxFloor visibleQty",
  aon: "allOrNone",
  iso: "intermarketSweep",
  postOnly: "addLiquidityOnly",
  mtp: "stp selfTradePrevention matchTradePrevention",
  preferred: "pmm directedTo",
  auction: "auctionId auctionNumber",
  route: "routeId",
  contras: "contra",
  at: "time timestamp ts",
  ratio: "ratioQty legRatio",
  phase: "state status session",
  periodMs: "period durationMs auctionPeriod",
  minQty: "minSize minQuantity",
  maxQty: "maxSize maxQuantity",
  increment: "tick tickSize",
};

const KEYWORDS = {
  buy: "b",
  sell: "s",
  customer: "priorityCustomer cust",
  professional: "pro professionalCustomer",
  marketMaker: "mm",
  mm: "marketMaker",
  brokerDealer: "bd",
  gtc: "goodTillCancel goodTillCancelled goodTilCanceled",
  ioc: "immediateOrCancel fak",
  fok: "fillOrKill",
  regular: "open",
  halted: "halt",
  closed: "close",
  priceTime: "fifo",
  order: "new newOrder limit market",
  modify: "replace amend cancelReplace",
  massCancel: "cancelAll",
};

/** Words that are one letter from one of ours, and mean something else. */
const OTHERS = "edga rule site step";

/** Our words for each word in its folded form. */
export const MEANINGS = new Map<string, string[]>(OTHERS.split(" ").map((word) => [word, []]));
for (const [ours, theirs] of [...Object.entries(FIELDS), ...Object.entries(KEYWORDS)]) {
  for (const word of theirs.split(" ").map(folded)) MEANINGS.set(word, [...(MEANINGS.get(word) ?? []), ours]);
}
