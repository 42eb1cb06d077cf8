import type { VNode } from "preact";
import type { Book, Status } from "../../client/index.ts";
import { STEP_NAMES } from "../../explain/words.ts";
import type { BookLevel, Market } from "../../protocol/views.ts";
import { capitalized, clockTime, count, marketName, NONE } from "../format.ts";
import { href } from "../route.ts";
import { Figure, Panel } from "../ui/layout.tsx";
import { Empty } from "../ui/states.tsx";
import { Scroller, Table } from "../ui/table.tsx";
import type { Trade } from "./use-instrument.ts";

const DEPTH = 50;

function Quote({ label, market = {} }: { label: string; market: Market | undefined }): VNode {
  const { bid, ask, bidQty, askQty } = market;
  return (
    <Figure label={label} note={(bidQty ?? askQty) !== undefined && `${count(bidQty)} × ${count(askQty)}`}>
      <span class="buy">{bid ?? NONE}</span> <span class="by">×</span> <span class="sell">{ask ?? NONE}</span>
    </Figure>
  );
}

export function MarketFigures({ status, last }: { status: Status; last: Trade | undefined }): VNode {
  return (
    <dl class="figures">
      <Quote label={marketName(status.symbol)} market={status.nbbo ?? status.sbbo} />
      <Quote label="Our best bid and offer" market={status.bbo} />
      <Figure label="Last trade" note={last && `${count(last.qty)} at ${clockTime(last.at)}`}>
        {last?.price ?? NONE}
      </Figure>
    </dl>
  );
}

export function BookPanel({ book }: { book: Book }): VNode {
  const [bids, asks] = [book.bids.slice(0, DEPTH), book.asks.slice(0, DEPTH)];
  const largest = Math.max(...[...bids, ...asks].map(({ qty }) => qty));
  const size = (side: string, level: BookLevel | undefined): VNode => (
    <td class={`depth ${side}`} style={{ "--share": `${(100 * (level?.qty ?? 0)) / largest}%` }}>
      {level && count(level.qty)}
    </td>
  );
  const longer = bids.length > asks.length ? bids : asks;
  const cut = Math.max(book.bids.length, book.asks.length) > DEPTH;
  return (
    <Panel title="Book" class="short" tools={cut && <span class="muted">The best {DEPTH} prices</span>}>
      {longer.length === 0 ? (
        <Empty title="The book is empty">Displayed orders and quotes appear here.</Empty>
      ) : (
        <Scroller label="Book">
          <table class="book" aria-label="Book">
            <thead>
              <tr>
                {["Size", "Bid", "Offer", "Size"].map((head, i) => (
                  <th key={i} scope="col">
                    {head}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {longer.map((_, i) => (
                <tr key={i}>
                  {size("buy", bids[i])}
                  <td class="buy">{bids[i]?.price}</td>
                  <td class="sell">{asks[i]?.price}</td>
                  {size("sell", asks[i])}
                </tr>
              ))}
            </tbody>
          </table>
        </Scroller>
      )}
    </Panel>
  );
}

function origin({ auction, symbol, step }: Trade): VNode | string {
  if (auction !== undefined) return <a href={href("auction", symbol, auction)}>Auction {auction}</a>;
  return step ? capitalized(STEP_NAMES[step]) : "";
}

function parties({ buy, sell }: Trade): VNode | undefined {
  if (!buy && !sell) return undefined;
  return (
    <>
      <span class={buy ? "buy" : "muted"}>{buy?.firm ?? NONE}</span> <span class="muted">/</span>{" "}
      <span class={sell ? "sell" : "muted"}>{sell?.firm ?? NONE}</span>
    </>
  );
}

export function TapePanel({ trades }: { trades: Trade[] }): VNode {
  return (
    <Panel title="Tape" class="short">
      {trades.length === 0 ? (
        <Empty title="No recent trades">Each trade appears here as it happens.</Empty>
      ) : (
        <Table
          label="Tape"
          rows={trades}
          keyOf={({ seq }) => seq}
          columns={[
            { head: "Time", cell: ({ at }) => <time class="muted">{clockTime(at)}</time> },
            { head: "Price", cell: ({ price }) => price, kind: "number" },
            { head: "Size", cell: ({ qty }) => count(qty), kind: "number" },
            { head: "From", cell: origin },
            { head: "Buyer / seller", cell: parties },
          ]}
        />
      )}
    </Panel>
  );
}
