import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { AuctionSummary } from "../../client/index.ts";
import type { ClassSettings } from "../../protocol/settings.ts";
import { loadAuction } from "../auction/load.ts";
import { Picture } from "../auction/picture.tsx";
import type { Story } from "../auction/story.ts";
import { clockTime, count, words } from "../format.ts";
import { href } from "../route.ts";
import type { Session } from "../session.ts";
import { Panel } from "../ui/layout.tsx";
import { Empty, Failed, Loading } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";
import { useLoad } from "../ui/use-load.ts";
import type { Running } from "./use-instrument.ts";

const ENDINGS: Record<NonNullable<AuctionSummary["reason"]>, string> = {
  timer: "On time",
  order: "Early",
  close: "At the close",
  halt: "By a halt",
  legUnavailable: "Leg unavailable",
};

function Countdown({ notice, periodMs }: { notice: Running; periodMs: number }): VNode {
  const [now, setNow] = useState(Date.now);
  const left = Math.max(0, Math.min(periodMs, notice.deadline - now));
  useEffect(() => {
    const frame = left > 0 ? requestAnimationFrame(() => setNow(Date.now())) : 0;
    return () => cancelAnimationFrame(frame);
  });
  return (
    <li>
      <strong>Auction {notice.auction}</strong>
      <span class={notice.side}>
        {words(notice.side)} {count(notice.qty)} {notice.price && `at ${notice.price}`}
      </span>
      <progress aria-label="Time left" max={periodMs} value={left} />
      <span role="timer">{left} ms</span>
    </li>
  );
}

/** Always there, so that the page does not jump for an auction that lasts a tenth of a second. */
export function RunningAuctions({ running, periodMs }: { running: Running[]; periodMs: number }): VNode {
  return (
    <ul class="panel running" aria-label="Running auctions">
      {running.length === 0 && (
        <li class="muted">No auction is running. Each lasts {count(periodMs)} ms in this class.</li>
      )}
      {running.map((notice) => (
        <Countdown key={notice.auction} notice={notice} periodMs={periodMs} />
      ))}
    </ul>
  );
}

interface LastProps {
  session: Session;
  settings: ClassSettings;
  symbol: string;
  auction: number;
}

export function LastAuction({ session: { client, me }, settings, symbol, auction }: LastProps): VNode {
  const { value, error, reload } = useLoad(() => loadAuction(client, settings, symbol, auction), [auction]);
  // The picture before stays until the next has come, so that the page does not jump.
  const [story, setStory] = useState<Story>();
  useEffect(() => setStory((last) => value?.story ?? last), [value]);
  const number = story?.auction ?? auction;
  return (
    <Panel title="Last auction" tools={<a href={href("auction", symbol, number)}>Open auction {number}</a>}>
      {error !== undefined && <Failed what="the auction" error={error} retry={reload} />}
      {story && <Picture key={story.auction} story={story} own={me.firm} thickness={110} />}
      {!story && error === undefined && <Loading what="the auction" />}
    </Panel>
  );
}

export function AuctionList({ symbol, auctions }: { symbol: string; auctions: AuctionSummary[] }): VNode {
  return (
    <Panel title="Recent auctions" class="short">
      {auctions.length === 0 ? (
        <Empty title="No auctions yet">A firm starts one by sending a cross.</Empty>
      ) : (
        <Table
          label="Recent auctions"
          rows={auctions}
          keyOf={({ auction }) => auction}
          columns={[
            {
              head: "Auction",
              cell: ({ auction }) => <a href={href("auction", symbol, auction)}>Auction {auction}</a>,
            },
            { head: "Started", cell: ({ startedAt }) => <time class="muted">{clockTime(startedAt)}</time> },
            { head: "Side", cell: ({ side }) => <span class={side}>{words(side)}</span> },
            { head: "Size", cell: ({ qty }) => count(qty), kind: "number" },
            { head: "Filled", cell: ({ filled }) => count(filled), kind: "number" },
            { head: "Ended", cell: ({ reason }) => (reason ? ENDINGS[reason] : "Running") },
          ]}
        />
      )}
    </Panel>
  );
}
