import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Stream } from "../../client/index.ts";
import { parseCommand } from "../../protocol/parse.ts";
import { opposite } from "../../protocol/strategy.ts";
import { href } from "../route.ts";
import { submit } from "../session.ts";
import { TextField } from "../ui/fields.tsx";
import { Form, useDraft, whole } from "../ui/form.tsx";
import { Notice } from "../ui/states.tsx";
import { newId, type Terms, TermsFields, type TicketProps } from "./terms.tsx";

const BLANK: Terms & { auction: string } = { side: "sell", qty: "", price: "", capacity: "marketMaker", auction: "" };

/** An auction is over before a person can type, so a response can be made ready and left to wait for one. */
export function ResponseForm({ session, status: { symbol } }: TicketProps): VNode {
  const [draft, bind] = useDraft(BLANK);
  const [waiting, setWaiting] = useState<string>();
  const watched = useRef<Stream | undefined>(undefined);
  const stop = (): void => watched.current?.close();
  const { side, capacity } = draft;
  // Nothing is sent from a form that is no longer in view.
  useLayoutEffect(() => stop, []);

  async function nextAuction(): Promise<number | undefined> {
    const stream = session.client.stream(symbol);
    watched.current = stream;
    try {
      await stream.opened;
      setWaiting(`Ready to ${side} ${draft.qty} at ${draft.price} in the next auction to ${opposite(side)}.`);
      for await (const event of stream)
        if (event.type === "auctionStarted" && event.side !== side) return event.auction;
    } finally {
      setWaiting(undefined);
    }
  }

  async function send(): Promise<ComponentChildren> {
    const response = {
      type: "response",
      symbol,
      id: newId(),
      side,
      capacity,
      qty: whole(draft.qty),
      price: draft.price.trim(),
    };
    // A slip is shown now, and not when the auction comes.
    parseCommand({ ...response, firm: session.me.firm, auction: 1 });
    const auction = whole(draft.auction) ?? (await nextAuction());
    if (auction === undefined) return undefined;
    await submit(session, { ...response, auction });
    return <a href={href("auction", symbol, auction)}>Responded in auction {auction}</a>;
  }

  return (
    <Form
      verb={whole(draft.auction) === undefined ? "Respond to the next auction" : "Send response"}
      tone={side}
      submit={send}
    >
      <TermsFields symbol={symbol} bind={bind}>
        <TextField label="Auction" mode="numeric" placeholder="The next" {...bind("auction")} />
      </TermsFields>
      {waiting && (
        <Notice tone="accent">
          {waiting}{" "}
          <button type="button" class="small" onClick={stop}>
            Stop waiting
          </button>
        </Notice>
      )}
    </Form>
  );
}
