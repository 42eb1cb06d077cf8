import type { VNode } from "preact";
import type { OpenOrder } from "../../client/index.ts";
import { count, words } from "../format.ts";
import { type Session, submit } from "../session.ts";
import { ONCE, useAction } from "../ui/form.tsx";
import { Panel } from "../ui/layout.tsx";
import { Empty } from "../ui/states.tsx";
import { type Column, Table } from "../ui/table.tsx";

const SHOWN = 200;

function Described({ order: { side, open, price, filled, kind, id, sender } }: { order: OpenOrder }): VNode {
  return (
    <>
      <span class={side}>{words(side)}</span> {count(open)} {price && `at ${price}`}{" "}
      <small class="muted">
        {filled > 0 && `${count(filled)} filled · `}
        {words(kind)} {id}
        {sender && ` of ${sender}`}
      </small>
    </>
  );
}

export function OrdersPanel({
  session,
  symbol,
  orders,
}: {
  session: Session;
  symbol: string;
  orders: OpenOrder[];
}): VNode {
  const { run, outcome } = useAction();
  const own = session.me.role === "firm";

  async function cancel(id: string): Promise<string> {
    await submit(session, { type: "cancel", symbol, id });
    return `Cancelled ${id}.`;
  }

  const last: Column<OpenOrder> = own
    ? {
        head: "Action",
        cell: ({ id, kind }) =>
          kind !== "agency" &&
          kind !== "contra" && (
            <button
              type="button"
              class="small"
              aria-label={`Cancel ${id}`}
              {...ONCE}
              onClick={() => run(() => cancel(id))}
            >
              Cancel
            </button>
          ),
      }
    : { head: "Firm", cell: ({ firm }) => firm };
  const title = own ? "Your open orders" : "Open orders";
  const cut = orders.length > SHOWN && `The first ${SHOWN} of ${count(orders.length)}`;
  return (
    <Panel title={title} class="log" tools={cut && <span class="muted">{cut}</span>}>
      {orders.length === 0 ? (
        <Empty title="Nothing is open here" />
      ) : (
        <Table
          label={title}
          rows={orders.slice(0, SHOWN)}
          keyOf={({ firm, id, side, sender = firm }) => `${sender}\n${id}\n${side}`}
          columns={[{ head: "Order", cell: (order) => <Described order={order} />, kind: "brief" }, last]}
        />
      )}
      {outcome && <div class="padded">{outcome}</div>}
    </Panel>
  );
}
