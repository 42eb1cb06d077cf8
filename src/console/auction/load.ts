import type { AuctionDetail, Client, SeenEvent } from "../../client/index.ts";
import type { ClassSettings } from "../../protocol/settings.ts";
import { type Story, storiesOf } from "./story.ts";

export interface Auction extends AuctionDetail {
  /** Absent while it runs. */
  story: Story | undefined;
}

export async function loadAuction(
  client: Client,
  settings: ClassSettings,
  symbol: string,
  number: number,
): Promise<Auction> {
  const detail = await client.auction(symbol, number);
  // The saving depends on the size of a contract, which an auction's own events do not tell.
  const configured: SeenEvent = { type: "configured", symbol, at: detail.startedAt, seq: 0, settings };
  return { ...detail, story: storiesOf([configured, ...detail.events]).find(({ auction }) => auction === number) };
}
