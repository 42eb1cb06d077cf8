import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Segments } from "../ui/fields.tsx";
import { Panel } from "../ui/layout.tsx";
import { CrossForm } from "./cross-form.tsx";
import { OrderForm } from "./order-form.tsx";
import { ResponseForm } from "./response-form.tsx";
import type { TicketProps } from "./terms.tsx";

const FORMS = { order: OrderForm, cross: CrossForm, response: ResponseForm };

export function Ticket(props: TicketProps): VNode {
  const [kind, setKind] = useState<keyof typeof FORMS>("order");
  const Chosen = FORMS[kind];
  const kinds = <Segments label="What to send" options={["order", "cross", "response"]} value={kind} set={setKind} />;
  return (
    <Panel title="Ticket" tools={kinds}>
      <Chosen {...props} />
    </Panel>
  );
}
