import { Ending, Op } from "../../assembly/abi.ts";
import type { InstrumentCommand } from "../protocol/commands.ts";
import type { Event, LegMarket } from "../protocol/events.ts";
import type { Phase } from "../protocol/fields.ts";
import type { ClassSettings } from "../protocol/settings.ts";
import { type Leg, legsOf } from "../protocol/strategy.ts";
import type { InstrumentStatus } from "../protocol/views.ts";
import { isTrading, LegMarkets, phaseOf, sbboOf } from "./complex/leg-markets.ts";
import { withinMaxValue } from "./complex/screen.ts";
import { type StockTerms, stockTermsOf } from "./complex/stock-leg.ts";
import type { Core } from "./core.ts";
import { run } from "./decode.ts";
import { Instrument, type KeeperOf, type Limits } from "./instrument.ts";

/** A complex book and its auctions. It reads its legs' markets, which the caller brings, and never writes them. */
export class Strategy extends Instrument {
  readonly legs: Leg[];
  readonly #markets: LegMarkets;

  constructor(core: Core, symbol: string, limits?: Limits, keeperOf?: KeeperOf) {
    super(core, symbol, limits, keeperOf);
    this.legs = legsOf(symbol);
    this.#markets = new LegMarkets(this.legs);
    this.state.legs = this.#markets;
  }

  /** The leg markets last taken up. */
  get legMarkets(): readonly LegMarket[] {
    return this.#markets.markets;
  }

  /** Whether a change in a leg could end an auction, free a trade or expire an order. */
  get watching(): boolean {
    for (const { orders, auctions } of this.state.accounts.values()) if (orders + auctions > 0) return true;
    return false;
  }

  override configure(settings: ClassSettings, at: number): Event[] {
    const events = super.configure(settings, at);
    // A stock leg's market depends on the class's tick distance.
    if (this.#markets.areReachable && this.legMarkets.length > 0) this.#move([...this.legMarkets], at, events);
    return events;
  }

  override execute(command: InstrumentCommand, at: number): Event[] {
    this.#markets.isSentFlipped = "sentFlipped" in command && command.sentFlipped === true;
    return super.execute(command.type === "cross" ? withinMaxValue(this.state, this.#markets, command) : command, at);
  }

  /** Takes up the markets of all the legs, in their order. Call it for each change of a leg, and before a command. */
  updateLegs(markets: LegMarket[], at: number): Event[] {
    const events = this.advance(at);
    const phase = phaseOf(this.#markets.ownPhase, markets);
    this.#markets.areReachable = true;
    // A close ends auctions on the markets as they stood, and nothing trades on stale markets at a reopening.
    if (!isTrading(phase)) super.changePhase(phase, at, events);
    this.#move(markets, at, events);
    super.changePhase(phase, at, events);
    return events;
  }

  /** The status on these leg markets, without taking them up. */
  statusOn(markets: LegMarket[]): InstrumentStatus {
    const phase = phaseOf(this.#markets.ownPhase, markets);
    return { ...this.status(), phase, sbbo: sbboOf(this.legs, markets, this.#stockTerms(markets)) };
  }

  /** Ends the auctions with no trade, overdue ones too, and refuses new interest until `updateLegs`. */
  legsUnavailable(at: number): Event[] {
    this.#markets.areReachable = false;
    return this.endWithoutTrading(Ending.legUnavailable, at);
  }

  protected override changePhase(phase: Phase, at: number, events: Event[]): void {
    if (phase === this.#markets.ownPhase) return;
    this.#markets.ownPhase = phase;
    events.push({ type: "strategyPhase", symbol: this.symbol, at, seq: ++this.state.seq, phase });
    const combined = phaseOf(phase, this.legMarkets);
    // A reopening can free trades, so without the legs it waits for `updateLegs`.
    if (this.#markets.areReachable || !isTrading(combined)) super.changePhase(combined, at, events);
  }

  /** A new tick distance would move the SBBO under a running auction, so it waits until none runs. */
  #stockTerms(markets: LegMarket[]): StockTerms {
    const { auctions, configured } = this.state;
    if (this.#markets.stock === undefined) return {};
    if (auctions.size === 0) return stockTermsOf(this.legs, markets, [configured]);
    const began = Array.from(auctions.values(), ({ settings }) => settings);
    return stockTermsOf(this.legs, markets, began, this.#markets.report.stockTicks ?? 0);
  }

  #move(markets: LegMarket[], at: number, events: Event[]): void {
    const { state } = this;
    const stock = this.#stockTerms(markets);
    const { flags, bid, ask, isNew } = this.#markets.propose(markets, stock);
    if (!isNew) return;
    const first = events.length;
    state.core.write(Op.away | flags, bid, ask);
    run(state, at, events);
    if (!stock.noStockMarket) return;
    // The core knows only that the SBBO has left the stop behind.
    for (const event of events.slice(first)) if (event.type === "auctionEnded") event.rule = "6.53C.08(f)";
  }
}
