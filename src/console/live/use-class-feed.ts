import { useEffect, useMemo, useState } from "preact/hooks";
import type { Client } from "../../client/index.ts";
import type { EventOf } from "../../protocol/events.ts";
import type { Market } from "../../protocol/views.ts";

export interface ClassFeed {
  /** Our own best bid and offer in each series that has been read or has moved. */
  quotes: Map<string, Market>;
  /** The latest auctions anywhere in the class, newest first. */
  notices: EventOf<"auctionStarted">[];
}

const NOTICES = 6;
/** A whole class can move far more often than a page should be drawn. */
const DRAW_MS = 300;
const RETRY_MS = 3000;

/** Follows a class. Only the series in `shown` are read, since each read wakes an object. */
export function useClassFeed(client: Client, name: string, shown: readonly string[]): ClassFeed {
  const [attempt, setAttempt] = useState(0);
  const state = useMemo(() => ({ feed: { quotes: new Map(), notices: [] } as ClassFeed, changes: 0 }), [name, attempt]);
  const [, draw] = useState(0);
  const [opened, setOpened] = useState<typeof state>();

  useEffect(() => {
    const leaving = new AbortController();
    const restart = (): void => setAttempt((last) => last + 1);
    const stream = client.classStream(name, { notices: true, signal: leaving.signal, onGap: restart });
    const drawing = setInterval(() => draw(state.changes), DRAW_MS);
    async function follow({ feed } = state): Promise<void> {
      await stream.opened;
      setOpened(state);
      for await (const event of stream) {
        if (event.type === "bbo") feed.quotes.set(event.symbol, event);
        else if (event.type === "auctionStarted") feed.notices = [event, ...feed.notices].slice(0, NOTICES);
        else continue;
        state.changes++;
      }
    }
    follow().catch(() => leaving.signal.aborted || setTimeout(restart, RETRY_MS));
    return () => {
      leaving.abort();
      clearInterval(drawing);
    };
  }, [client, state]);

  // A quote is read only once the stream is open, and gives way to the stream's, so no change is lost between them.
  useEffect(() => {
    let wanted = opened === state;
    async function fill({ quotes } = state.feed): Promise<void> {
      for (const symbol of shown) {
        if (!wanted || quotes.has(symbol)) continue;
        const status = await client.status(symbol).catch(() => undefined);
        if (status && !quotes.has(symbol)) quotes.set(symbol, status.bbo);
        state.changes++;
      }
    }
    fill();
    return () => {
      wanted = false;
    };
  }, [opened, state, shown.join()]);

  return state.feed;
}
