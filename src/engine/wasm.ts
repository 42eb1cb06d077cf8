import { instantiateSync } from "@assemblyscript/loader";

/** The functions of `assembly/index.ts`. `handle` is an instrument's. */
export interface Exports {
  memory: WebAssembly.Memory;
  newInstrument(): number;
  configureBook(handle: number, ...settings: number[]): void;
  configureAuctions(handle: number, ...settings: number[]): void;
  reserveInput(records: number): number;
  outputVector(): number;
  finishedVector(): number;
  beginCall(): void;
  execute(handle: number, records: number, now: number): void;
  stopOfCross(handle: number): number;
  listOrders(handle: number, firm: number): void;
  listLevels(handle: number, side: number): void;
  reserveSizes(count: number): number;
  divideProRata(qty: number): number;
  replayAccepted(handle: number, ...words: number[]): void;
  replayBooked(handle: number, key: number, open: number, shown: number, place: number): void;
  replayModified(handle: number, key: number, price: number, total: number, open: number, keeps: boolean): void;
  replayCancelled(handle: number, key: number, qty: number): void;
  replayTrade(handle: number, taker: number, maker: number, qty: number): void;
  replayTerms(handle: number, ...terms: number[]): void;
  replayPriorityOrder(handle: number, auction: number, firm: number, qty: number): void;
  replayEnded(handle: number, auction: number): void;
  replayRouted(handle: number, key: number, qty: number): void;
  replayBound(handle: number, key: number, qty: number): void;
  replayRouteReport(key: number, filled: number, returned: number): void;
  replayAway(handle: number, flags: number, bid: number, ask: number, bidQty: number, askQty: number): void;
  replayPhase(handle: number, phase: number): void;
  replayTop(handle: number): void;
  replayAuctionCount(handle: number, count: number): void;
}

/** The loader changes the imports that it is given, and wraps each export; the raw ones are faster. */
export function instantiate(module: WebAssembly.Module): Exports {
  return instantiateSync(module, {}).instance.exports as unknown as Exports;
}
