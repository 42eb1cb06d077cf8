import type { VNode } from "preact";
import type { ClassInfo } from "../../client/index.ts";
import { instrumentName, messageOf } from "../format.ts";
import { Halts, PhaseTag } from "../operator/halts.tsx";
import type { Session } from "../session.ts";
import { Ticket } from "../ticket/ticket.tsx";
import { Tag } from "../ui/layout.tsx";
import { Await, Notice } from "../ui/states.tsx";
import { AuctionList, LastAuction, RunningAuctions } from "./auctions.tsx";
import { BookPanel, MarketFigures, TapePanel } from "./market.tsx";
import { OrdersPanel } from "./orders.tsx";
import { type Instrument, useInstrument } from "./use-instrument.ts";

interface ViewProps {
  session: Session;
  info: ClassInfo;
  symbol: string;
  classChanged(): void;
}

function Desk({
  session,
  info,
  symbol,
  classChanged,
  instrument,
  error,
}: ViewProps & { instrument: Instrument; error: unknown }): VNode {
  const { status, book, orders, auctions, trades, running, connected } = instrument;
  const { settings } = info;
  const { role } = session.me;
  const stale = connected === false || error !== undefined;
  const last = auctions.find(({ reason }) => reason)?.auction;
  return (
    <div class={stale ? "desk stale" : "desk"}>
      <div class="stack quote">
        <div class="row">
          <h2>{instrumentName(symbol)}</h2>
          <PhaseTag phase={status.phase} />
          <Tag tone={stale ? "bad" : (connected && "accent") || ""}>
            {stale ? "Disconnected" : connected ? "Live" : "Connecting"}
          </Tag>
          <code class="muted">{symbol}</code>
        </div>
        {stale && (
          <Notice tone="warn">
            The connection is lost{error !== undefined && ` (${messageOf(error)})`}. What you see may be out of date.
            Trying again…
          </Notice>
        )}
        <MarketFigures status={status} last={trades[0]} />
        <RunningAuctions running={running} periodMs={settings.aim.periodMs} />
      </div>
      <div class="stack actions">
        {role === "firm" && <Ticket session={session} settings={settings} status={status} />}
        {role === "operator" && <Halts session={session} info={info} status={status} changed={classChanged} />}
        {role !== "feed" && <OrdersPanel session={session} symbol={symbol} orders={orders} />}
      </div>
      <div class="stack record">
        <div class="book-and-tape">
          <BookPanel book={book} />
          <TapePanel trades={trades} />
        </div>
        {last !== undefined && <LastAuction session={session} settings={settings} symbol={symbol} auction={last} />}
        <AuctionList symbol={symbol} auctions={auctions} />
      </div>
    </div>
  );
}

export function InstrumentView(props: ViewProps): VNode {
  const loaded = useInstrument(props.session, props.symbol);
  return (
    <Await what={instrumentName(props.symbol)} loaded={loaded}>
      {(instrument) => <Desk {...props} instrument={instrument} error={loaded.error} />}
    </Await>
  );
}
