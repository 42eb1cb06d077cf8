import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { capacity } from "../../protocol/fields.ts";
import { type ClassSettings, classSettings, complexType } from "../../protocol/settings.ts";
import { RULEBOOKS } from "../format.ts";
import { type Session, submit } from "../session.ts";
import { CheckField, SelectField, TextField } from "../ui/fields.tsx";
import { Form, useDraft } from "../ui/form.tsx";
import { RowsEditor } from "../ui/rows-editor.tsx";
import { PLACEMENT_HELP, PlacementField } from "./placement-field.tsx";
import { changeOf, draftOf } from "./settings-draft.ts";

const { rulebook, allocation, increment, appointments, aim } = classSettings.shape;
const INCREMENTS = { penny: "0.01", pennyProgram: "0.01, then 0.05", standard: "0.05, then 0.10" };
const CUSTOMER_CROSSES = { "": "As complex auctions", on: "Crossed at once", off: "Sent to auction" };

export function SettingsForm({ session, settings }: { session: Session; settings: ClassSettings }): VNode {
  const [saved, setSaved] = useState(() => draftOf(settings));
  const [draft, bind] = useDraft(saved);

  async function save(): Promise<string> {
    await submit(session, { type: "class", name: settings.name, ...changeOf(saved, draft) });
    setSaved(draft);
    return `Saved the settings of ${settings.name}.`;
  }

  return (
    <Form verb="Save settings" submit={save}>
      <h3>The book</h3>
      <div class="fields">
        <SelectField
          label="Rulebook"
          options={rulebook.options}
          nameOf={(each) => RULEBOOKS[each].name}
          {...bind("rulebook")}
        />
        <SelectField label="Allocation" options={allocation.options} {...bind("allocation")} />
        <SelectField
          label="Price increment"
          options={increment.options}
          nameOf={(each) => INCREMENTS[each]}
          {...bind("increment")}
        />
        <TextField label="Complex increment" mode="decimal" required {...bind("complexIncrement")} />
        <TextField label="Overlays, in order" placeholder="None" {...bind("overlays")} />
        <TextField label="Small order size" mode="numeric" required {...bind("smallOrderQty")} />
        <TextField label="OSI roots" required {...bind("roots")} />
        <CheckField label="Mini options" {...bind("mini")} />
      </div>
      <p class="muted">
        The overlays are customer, pmm, dpm, lmm and smallOrder. The second price increment applies from 3.00.
      </p>
      <h3>Auctions</h3>
      <div class="fields">
        <TextField label="Period, in ms" mode="numeric" required {...bind("periodMs")} />
        <TextField label="Auction increment" mode="decimal" required {...bind("auctionIncrement")} />
        {draft.rulebook === "cboe-legacy" && (
          <>
            <TextField label="Least size" mode="numeric" placeholder="None" {...bind("minQty")} />
            <TextField label="Greatest size" mode="numeric" placeholder="None" {...bind("maxQty")} />
            <TextField label="Initiator's percentage" mode="numeric" required {...bind("initiatorPercent")} />
          </>
        )}
      </div>
      <div class="row">
        <CheckField label="Eligible for AIM" {...bind("eligible")} />
        <CheckField label="Complex auctions" {...bind("complex")} />
        <CheckField label="Priority Orders" {...bind("priorityOrders")} />
        <CheckField label="Customer crosses" {...bind("customerCross")} />
        <CheckField label="Simulate routes" {...bind("simulateRoutes")} />
        <CheckField label="Contras must consent" {...bind("contraConsent")} />
      </div>
      {!draft.contraConsent && (
        <p class="notice warn" role="note">
          While contras need not consent, any firm can bind another to a trade of any size and price by naming it as a
          contra.
        </p>
      )}
      <h3>Complex Agency Orders</h3>
      <div class="fields">
        <TextField label="Eligible types" placeholder="All" {...bind("complexTypes")} />
        <TextField label="Eligible capacities" placeholder="All" {...bind("complexOrigins")} />
        <SelectField
          label="Marketability"
          options={aim.shape.complexMarketability.unwrap().options}
          {...bind("complexMarketability")}
        />
        <SelectField
          label="Pairs of customers"
          options={["", "on", "off"]}
          nameOf={(each) => CUSTOMER_CROSSES[each]}
          {...bind("complexCustomerCross")}
        />
      </div>
      <p class="muted">
        The types are {complexType.options.join(", ")}. The capacities are {capacity.options.join(", ")}.
      </p>
      <h3>Complex price checks</h3>
      <div class="fields">
        <TextField label="Debit/credit buffer" mode="decimal" placeholder="Off" {...bind("debitCredit")} />
        <TextField label="Maximum value buffer" mode="decimal" placeholder="Off" {...bind("maxValue")} />
        <TextField label="Stock-option ticks" mode="numeric" placeholder="Off" {...bind("stockTicks")} />
        <CheckField label="Buy-buy check" {...bind("buyBuy")} />
      </div>
      <RowsEditor noun="premium tier" blank={{ from: "", ticks: "" }} {...bind("byPremium")}>
        {(row) => (
          <>
            <TextField label="From a premium of" mode="decimal" required {...row("from")} />
            <TextField label="Tick distance" mode="numeric" required {...row("ticks")} />
          </>
        )}
      </RowsEditor>
      <h3>Storage</h3>
      <div class="fields">
        <PlacementField label="Placement" {...bind("placement")} />
      </div>
      <p class="muted">{PLACEMENT_HELP} A change reaches only series that are listed later.</p>
      <h3>Market makers</h3>
      <RowsEditor noun="appointment" blank={{ firm: "", role: "mm" }} {...bind("appointments")}>
        {(row) => (
          <>
            <TextField label="Firm" required {...row("firm")} />
            <SelectField label="Role" options={appointments.element.shape.role.options} {...row("role")} />
            <SelectField
              label="Floor"
              options={["off", "on"]}
              value={row("floor").value ?? "off"}
              set={row("floor").set}
            />
          </>
        )}
      </RowsEditor>
    </Form>
  );
}
