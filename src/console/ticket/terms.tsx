import type { ComponentChildren, VNode } from "preact";
import type { Status } from "../../client/index.ts";
import { type Capacity, capacity, type Side, side } from "../../protocol/fields.ts";
import type { ClassSettings } from "../../protocol/settings.ts";
import { kindOf } from "../../protocol/symbol.ts";
import type { Session } from "../session.ts";
import { Segments, SelectField, TextField } from "../ui/fields.tsx";
import type { Bind } from "../ui/form.tsx";

export interface TicketProps {
  session: Session;
  settings: ClassSettings;
  status: Status;
}

/** What an order, a cross and a response have in common. */
export interface Terms {
  side: Side;
  qty: string;
  price: string;
  capacity: Capacity;
}

export function newId(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(5));
  return `web-${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/** A phone's decimal keyboard has no minus sign, which a strategy's price may need. */
export function priceMode(symbol: string): "decimal" | undefined {
  return kindOf(symbol) === "series" ? "decimal" : undefined;
}

interface TermsProps {
  symbol: string;
  bind: Bind<Terms>;
  priceLabel?: string;
  /** What a blank price means, where it may be blank. */
  blankPrice?: string | undefined;
  /** One more field. */
  children: ComponentChildren;
}

export function TermsFields({ symbol, bind, priceLabel = "Price", blankPrice, children }: TermsProps): VNode {
  return (
    <>
      <Segments label="Side" options={side.options} {...bind("side")} />
      <div class="fields">
        <TextField label="Size" mode="numeric" required {...bind("qty")} />
        <TextField
          label={priceLabel}
          mode={priceMode(symbol)}
          required={!blankPrice}
          placeholder={blankPrice}
          {...bind("price")}
        />
        <SelectField label="Capacity" options={capacity.options} {...bind("capacity")} />
        {children}
      </div>
    </>
  );
}

export function More({ children }: { children: ComponentChildren }): VNode {
  return (
    <details class="more">
      <summary>More options</summary>
      <div class="fields">{children}</div>
    </details>
  );
}
