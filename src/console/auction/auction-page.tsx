import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { Client } from "../../client/index.ts";
import { dateTime, instrumentName, RULEBOOKS } from "../format.ts";
import { href } from "../route.ts";
import type { Session } from "../session.ts";
import { PageHead } from "../ui/layout.tsx";
import { Await, Failed, Notice } from "../ui/states.tsx";
import { useLoad } from "../ui/use-load.ts";
import { EventList } from "./event-list.tsx";
import { type Auction, loadAuction } from "./load.ts";
import { StoryView } from "./story-view.tsx";

const RECHECK_MS = 300;

interface Found extends Auction {
  symbol: string;
  className: string;
}

async function find(client: Client, spelling: string, number: string): Promise<Found> {
  if (!/^[1-9]\d*$/.test(number)) throw new Error("The address does not hold an auction's number.");
  const { symbol, class: className } = await client.status(spelling);
  const { settings } = await client.classInfo(className);
  return { ...(await loadAuction(client, settings, symbol, Number(number))), symbol, className };
}

function Head({ found: { auction, symbol, className, startedAt, story } }: { found: Found }): VNode {
  const rulebook = story?.hidden && ` · ${RULEBOOKS[story.hidden.rulebook].name}`;
  const note = (
    <>
      <a href={href("live", className, symbol)}>{instrumentName(symbol)}</a> · {dateTime(startedAt)}
      {rulebook}
    </>
  );
  return <PageHead title={`Auction ${auction}`} note={note} />;
}

export function AuctionPage({ session: { client, me }, parts }: { session: Session; parts: string[] }): VNode {
  // A symbol typed into the address can have slashes in its date.
  const symbol = parts.slice(0, Math.max(parts.length - 1, 1)).join("/");
  const number = parts.slice(1).at(-1) ?? "";
  const loaded = useLoad(() => find(client, symbol, number), [client, symbol, number]);
  useEffect(() => {
    if (!loaded.value || loaded.value.reason) return;
    const timer = setTimeout(loaded.reload, RECHECK_MS);
    return () => clearTimeout(timer);
  }, [loaded.value]);
  if (loaded.error) return <Failed what="the auction" error={loaded.error} retry={loaded.reload} />;
  return (
    <Await what="the auction" loaded={loaded}>
      {(found) => (
        <>
          <Head found={found} />
          {!found.reason && <Notice tone="warn">This auction is still running.</Notice>}
          {found.story && <StoryView story={found.story} own={me.firm} />}
          {me.role !== "operator" && (
            <p class="muted">
              This is what your key may see. Other firms' names and responses, and the arithmetic that would reveal
              them, are shown to the operator alone.
            </p>
          )}
          <EventList events={found.events} start={found.startedAt} />
        </>
      )}
    </Await>
  );
}
