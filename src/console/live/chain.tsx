import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { readPrice } from "../../protocol/price.ts";
import type { Leg } from "../../protocol/strategy.ts";
import { legsOf } from "../../protocol/strategy.ts";
import { kindOf } from "../../protocol/symbol.ts";
import { clockTime, count, instrumentName, NONE, strikeName, words } from "../format.ts";
import { go, href } from "../route.ts";
import type { Session } from "../session.ts";
import { Segments, SelectField, TextField } from "../ui/fields.tsx";
import { Panel } from "../ui/layout.tsx";
import { Empty } from "../ui/states.tsx";
import { type ChainRow, chainOf, expiryLabel, expiryOf } from "./chain-rows.ts";
import { StrategyBuilder, withLeg } from "./strategy-builder.tsx";
import { type ClassFeed, useClassFeed } from "./use-class-feed.ts";

const STRIKES = 11;

interface ChainProps {
  session: Session;
  className: string;
  series: string[];
  symbol: string | undefined;
}

function Notices({ className, notices }: { className: string; notices: ClassFeed["notices"] }): VNode {
  return (
    <Panel title={`Auctions in ${className}`}>
      {notices.length === 0 && <Empty title="None since this page opened">Each one that starts is listed here.</Empty>}
      <ul class="notices">
        {notices.map(({ symbol, auction, side, qty, at }) => (
          <li key={`${symbol} ${auction}`}>
            <a href={href("live", className, symbol)}>{instrumentName(symbol)}</a>
            <span class={side}>
              {words(side)} {count(qty)}
            </span>
            <span class="muted">{clockTime(at).slice(0, 8)}</span>
          </li>
        ))}
      </ul>
    </Panel>
  );
}

/** The first of the rows to show, so that the row at `centre` is as near their middle as it can be. */
function firstAround(rows: ChainRow[], centre: number): number {
  return Math.max(0, Math.min(rows.length - STRIKES, centre - (STRIKES >> 1)));
}

export function Chain({ session, className, series, symbol }: ChainProps): VNode {
  const chain = useMemo(() => chainOf(series), [series]);
  const opened = symbol && kindOf(symbol) === "strategy" ? legsOf(symbol) : undefined;
  const anchor = opened?.[0]?.symbol ?? symbol ?? "";
  const [legs, setLegs] = useState<Leg[] | undefined>(opened);
  const [expiry, setExpiry] = useState(series.includes(anchor) ? expiryOf(anchor) : ([...chain.keys()][0] ?? ""));
  const rows = chain.get(expiry) ?? [];
  const [centre, setCentre] = useState(rows.findIndex(({ C, P }) => C === anchor || P === anchor));
  const [sought, setSought] = useState("");
  const first = firstAround(rows, centre < 0 ? rows.length >> 1 : centre);
  const shown = rows.slice(first, first + STRIKES);
  const { quotes, notices } = useClassFeed(
    session.client,
    className,
    shown.flatMap(({ C, P }) => [C ?? [], P ?? []].flat()),
  );

  function seek(text: string): void {
    setSought(text);
    const near = readPrice(text.trim());
    setCentre(near === undefined ? -1 : rows.filter(({ strike }) => strike < near).length);
  }

  const cell = (listed: string | undefined): VNode => {
    if (listed === undefined) return <td />;
    const quote = quotes.get(listed);
    return (
      <td>
        <button
          type="button"
          aria-pressed={legs ? legs.some((leg) => leg.symbol === listed) : listed === symbol}
          onClick={() => (legs ? setLegs(withLeg(legs, listed)) : go("live", className, listed))}
        >
          <span class="unseen">{instrumentName(listed)} </span>
          <span>{quote ? (quote.bid ?? NONE) : "·"}</span> <span>{quote ? (quote.ask ?? NONE) : "·"}</span>
        </button>
      </td>
    );
  };

  const page = (label: string, by: number, possible: boolean): VNode => (
    <button
      type="button"
      class="small"
      aria-disabled={!possible}
      onClick={() => setCentre(first + (STRIKES >> 1) + (possible ? by : 0))}
    >
      {label}
    </button>
  );

  const mode = (
    <Segments
      label="What to choose"
      options={["series", "strategy"]}
      value={legs ? "strategy" : "series"}
      set={(kind) => setLegs(kind === "strategy" ? [] : undefined)}
    />
  );

  return (
    <>
      <Panel title="Option chain" tools={mode}>
        <div class="fields padded">
          <SelectField
            label="Expiry"
            options={[...chain.keys()]}
            nameOf={(each) => expiryLabel(each, className)}
            value={expiry}
            set={(next) => {
              setExpiry(next);
              seek("");
            }}
          />
          {rows.length > STRIKES && <TextField label="Near strike" mode="decimal" value={sought} set={seek} />}
        </div>
        <table class="chain" aria-label="Our best bid and offer, by strike">
          <thead>
            <tr>
              <th scope="col">Call bid, offer</th>
              <th scope="col">Strike</th>
              <th scope="col">Put bid, offer</th>
            </tr>
          </thead>
          <tbody>
            {shown.map(({ strike, C, P }) => (
              <tr key={strike}>
                {cell(C)}
                <th scope="row">{strikeName(strike)}</th>
                {cell(P)}
              </tr>
            ))}
          </tbody>
        </table>
        {rows.length > STRIKES && (
          <div class="pager">
            {page("Lower strikes", -STRIKES, first > 0)}
            {page("Higher strikes", STRIKES, first + STRIKES < rows.length)}
          </div>
        )}
      </Panel>
      {legs && <StrategyBuilder className={className} legs={legs} setLegs={setLegs} />}
      <Notices className={className} notices={notices} />
    </>
  );
}
