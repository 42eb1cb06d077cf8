import type { ComponentChildren, VNode } from "preact";
import { hasComplexCustomerCross } from "../../engine/complex/eligibility.ts";
import { stopRange } from "../../engine/stop-range.ts";
import * as field from "../../protocol/fields.ts";
import { readPrice, toPrice } from "../../protocol/price.ts";
import { href } from "../route.ts";
import { submit } from "../session.ts";
import { CheckField, SelectField, TextField } from "../ui/fields.tsx";
import { Form, given, useDraft, whole } from "../ui/form.tsx";
import { Notice } from "../ui/states.tsx";
import { More, newId, priceMode, type Terms, TermsFields, type TicketProps } from "./terms.tsx";

const ELECTIONS = ["singlePrice", "autoMatch", "lastPriority"];
const OPTIONS = {
  election: "singlePrice",
  autoMatchLimit: "",
  limit: "",
  sweep: "",
  account: "",
  contraCapacity: "firm",
  contraFirm: "",
  contraAccount: "",
  retain: false,
};
const BLANK: Terms & typeof OPTIONS = { side: "buy", qty: "", price: "", capacity: "customer", ...OPTIONS };

function AllowedStops({ settings, status, draft }: TicketProps & { draft: typeof BLANK }): VNode {
  const { side, capacity } = draft;
  const qty = field.qty.safeParse(whole(draft.qty)).data;
  if (qty === undefined) return <Notice tone="accent">Give a size to see the allowed stop prices.</Notice>;
  const crossesCustomers = status.sbbo ? hasComplexCustomerCross(settings) : settings.aim.customerCross;
  if (capacity === "customer" && draft.contraCapacity === "customer" && crossesCustomers) {
    return (
      <Notice tone="warn">
        Two customers cross at once, within the NBBO and clear of any customer's order on the book.
      </Notice>
    );
  }
  const { min, max } = stopRange(settings, status, {
    side,
    qty,
    capacity,
    sweep: field.sweep.safeParse(draft.sweep).data,
  });
  const [low, high] = [min ? toPrice(min) : -Infinity, max ? toPrice(max) : Infinity];
  if (low > high) return <Notice tone="warn">No stop is allowed now: the market is too narrow for this order.</Notice>;
  const stop = readPrice(draft.price.trim());
  const outside = stop !== undefined && (stop < low || stop > high);
  const bounded = min ? `${min} or more` : max && `${max} or less`;
  const range = min && max ? (min === max ? min : `${min} to ${max}`) : (bounded ?? "any price");
  return (
    <Notice tone={outside ? "warn" : "accent"}>
      Allowed stop: <strong>{range}</strong>
      {outside && ". Yours is outside it."}
    </Notice>
  );
}

export function CrossForm(props: TicketProps): VNode {
  const { session, settings, status } = props;
  const { symbol } = status;
  const [draft, bind] = useDraft(BLANK);
  const { side, capacity, retain } = draft;
  const autoMatch = draft.election === "autoMatch";
  const legacy = settings.rulebook === "cboe-legacy";

  async function send(): Promise<ComponentChildren> {
    const [id, qty] = [newId(), whole(draft.qty)];
    const contra = {
      qty,
      capacity: draft.contraCapacity,
      firm: given(draft.contraFirm),
      account: given(draft.contraAccount),
    };
    const events = await submit(session, {
      ...{ type: "cross", symbol, id, side, qty, capacity, autoMatch, retain },
      stop: given(draft.price),
      contras: [{ id: `${id}-contra`, ...contra }],
      lastPriority: draft.election === "lastPriority",
      autoMatchLimit: autoMatch ? given(draft.autoMatchLimit) : undefined,
      limit: given(draft.limit),
      sweep: given(draft.sweep),
      account: given(draft.account),
    });
    const auction = events.find((event) => event.type === "auctionStarted")?.auction;
    if (auction === undefined) return "Accepted, with no auction.";
    return <a href={href("auction", symbol, auction)}>Auction {auction} started</a>;
  }

  return (
    <Form verb={`Send cross to ${side}`} tone={side} submit={send}>
      <TermsFields
        symbol={symbol}
        bind={bind}
        priceLabel="Stop"
        blankPrice={legacy && autoMatch ? "By the rule" : undefined}
      >
        <SelectField label="Initiator's choice" options={ELECTIONS} {...bind("election")} />
        {autoMatch && (
          <TextField label="Auto-match limit" mode={priceMode(symbol)} placeholder="None" {...bind("autoMatchLimit")} />
        )}
      </TermsFields>
      <AllowedStops {...props} draft={draft} />
      <More>
        <TextField label="Customer's limit" mode={priceMode(symbol)} placeholder="None" {...bind("limit")} />
        <TextField label="Customer's account" {...bind("account")} />
        <SelectField<string> label="Contra capacity" options={field.capacity.options} {...bind("contraCapacity")} />
        <TextField label="Contra account" {...bind("contraAccount")} />
        <TextField label="Solicited firm" placeholder="None" {...bind("contraFirm")} />
        <SelectField label="Sweep" options={["", ...field.sweep.options]} {...bind("sweep")} />
        {legacy && <CheckField label="Retain if refused" {...bind("retain")} />}
      </More>
    </Form>
  );
}
