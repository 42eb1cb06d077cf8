import { useEffect, useRef, useState } from "preact/hooks";
import type { AuctionSummary, Book, OpenOrder, SeenEvent, Status } from "../../client/index.ts";
import type { Notice } from "../../protocol/views.ts";
import type { Session } from "../session.ts";
import type { Loaded } from "../ui/use-load.ts";

export type Trade = Extract<SeenEvent, { type: "trade" }>;

/** `deadline` is `endsAt` by this browser's clock, which may differ from the service's. */
export type Running = Notice & { deadline: number };

interface Snapshot {
  status: Status;
  book: Book;
  orders: OpenOrder[];
  auctions: AuctionSummary[];
}

interface Streamed {
  /** Newest first. */
  trades: Trade[];
  running: Running[];
  connected: boolean | undefined;
}

export type Instrument = Snapshot & Streamed;

const TAPE_EVENTS = 1000;
const TAPE_TRADES = 100;
const AUCTIONS = 30;
const TICK_MS = 400;
/** Depth and away quotes change with no event that a firm may see, so a quiet instrument is read again too. */
const QUIET_MS = 1500;

async function read({ client, me }: Session, symbol: string): Promise<Snapshot> {
  const [status, book, orders, { auctions }] = await Promise.all([
    client.status(symbol),
    client.book(symbol),
    me.role === "feed" ? [] : client.orders(symbol),
    client.auctions(symbol, { limit: AUCTIONS }),
  ]);
  return { status, book, orders, auctions };
}

/** `present` is the last `seq` before the page opened: an auction that started by then is history. */
function after(state: Streamed, event: SeenEvent, present: number): Streamed {
  if (event.type === "trade") return { ...state, trades: [event, ...state.trades].slice(0, TAPE_TRADES) };
  if (event.type === "auctionEnded") {
    return { ...state, running: state.running.filter(({ auction }) => auction !== event.auction) };
  }
  if (event.type !== "auctionStarted" || event.seq <= present) return state;
  return { ...state, running: [...state.running, { ...event, deadline: Date.now() + event.endsAt - event.at }] };
}

/** Follows one instrument for as long as the component lives. Its `error` beside a `value` means that the value is old. */
export function useInstrument(session: Session, symbol: string): Loaded<Instrument> {
  const [attempt, setAttempt] = useState(0);
  const [snapshot, setSnapshot] = useState<Snapshot>();
  const [streamed, setStreamed] = useState<Streamed>({ trades: [], running: [], connected: undefined });
  const [error, setError] = useState<unknown>();
  const dueAt = useRef(0);

  useEffect(() => {
    const leaving = new AbortController();
    const { signal } = leaving;
    let following = false;

    async function follow({ seq, auctions }: Status): Promise<void> {
      following = true;
      const running = auctions.map((notice) => ({ ...notice, deadline: notice.endsAt }));
      setStreamed((last) => ({ ...last, trades: [], running }));
      const onState = (state: string): void => setStreamed((last) => ({ ...last, connected: state === "open" }));
      try {
        for await (const event of session.client.stream(symbol, {
          after: Math.max(0, seq - TAPE_EVENTS),
          onState,
          signal,
        })) {
          setStreamed((last) => after(last, event, seq));
          dueAt.current = 0;
        }
      } catch (fault) {
        setError(fault);
      }
      following = false;
    }

    async function poll(): Promise<void> {
      for (let first = true; !signal.aborted; first = false) {
        if (first || (!document.hidden && Date.now() >= dueAt.current)) {
          dueAt.current = Date.now() + QUIET_MS;
          try {
            const next = await read(session, symbol);
            setSnapshot(next);
            setError(undefined);
            if (!following && !signal.aborted) follow(next.status);
          } catch (fault) {
            setError(fault);
          }
        }
        await new Promise((resolve) => setTimeout(resolve, TICK_MS));
      }
    }

    poll();
    return () => leaving.abort();
  }, [session, symbol, attempt]);

  function reload(): void {
    setError(undefined);
    setAttempt((last) => last + 1);
  }

  return { value: snapshot && { ...snapshot, ...streamed }, error, reload };
}
