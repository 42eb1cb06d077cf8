import type { VNode } from "preact";
import type { SeenEvent } from "../../client/index.ts";
import { CANCEL_CAUSES } from "../../explain/words.ts";
import { mtp, type Side, tif } from "../../protocol/fields.ts";
import { count, words } from "../format.ts";
import { submit } from "../session.ts";
import { CheckField, SelectField, TextField } from "../ui/fields.tsx";
import { Form, given, useDraft, whole } from "../ui/form.tsx";
import { More, newId, type Terms, TermsFields, type TicketProps } from "./terms.tsx";

const OPTIONS = {
  tif: "day",
  market: false,
  display: "",
  preferred: "",
  account: "",
  mtp: "",
  postOnly: false,
  aon: false,
  iso: false,
};
const BLANK: Terms & typeof OPTIONS = { side: "buy", qty: "", price: "", capacity: "firm", ...OPTIONS };

function outcomeOf(events: SeenEvent[], side: Side, id: string): string {
  let traded = 0;
  const rest: string[] = [];
  for (const event of events) {
    if (event.type === "trade" && event[side]?.id === id) traded += event.qty;
    if (event.type === "booked" && event.id === id) rest.push(`${count(event.qty)} resting at ${event.price}`);
    if (event.type === "cancelled" && event.id === id)
      rest.push(`${count(event.qty)} cancelled (${CANCEL_CAUSES[event.reason]})`);
  }
  return `Accepted: ${[...(traded > 0 ? [`${count(traded)} traded`] : []), ...rest].join(", ") || id}.`;
}

export function OrderForm({ session, status: { symbol } }: TicketProps): VNode {
  const [draft, bind] = useDraft(BLANK);
  const { side, capacity, market, postOnly, aon, iso } = draft;

  async function send(): Promise<string> {
    const id = newId();
    // A market order has to be asked for: a price that was forgotten must not make one.
    if (market && given(draft.price)) throw new Error("A market order has no price. Clear one or the other.");
    const events = await submit(session, {
      ...{ type: "order", symbol, id, side, capacity, postOnly, aon, iso, tif: draft.tif },
      qty: whole(draft.qty),
      price: market ? undefined : draft.price.trim(),
      display: whole(draft.display),
      preferred: given(draft.preferred),
      account: given(draft.account),
      mtp: given(draft.mtp),
    });
    return outcomeOf(events, side, id);
  }

  return (
    <Form verb={`${words(side)}${market ? " at market" : ""}`} tone={side} submit={send}>
      <TermsFields symbol={symbol} bind={bind} blankPrice={market ? "Market" : undefined}>
        <SelectField<string> label="Time in force" options={tif.options} {...bind("tif")} />
      </TermsFields>
      <More>
        <TextField label="Display size" mode="numeric" placeholder="All" {...bind("display")} />
        <TextField label="Account" {...bind("account")} />
        <TextField label="Preferred firm" {...bind("preferred")} />
        <SelectField label="Match prevention" options={["", ...mtp.options]} {...bind("mtp")} />
        <CheckField label="Market order" {...bind("market")} />
        <CheckField label="Post Only" {...bind("postOnly")} />
        <CheckField label="All or none" {...bind("aon")} />
        <CheckField label="ISO" {...bind("iso")} />
      </More>
    </Form>
  );
}
