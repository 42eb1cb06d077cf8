import type { VNode } from "preact";
import { type Placement, placement } from "../../protocol/settings.ts";
import { type Bound, SelectField } from "../ui/fields.tsx";

const NAMES: Record<Placement, string> = { series: "By series", expiry: "By expiry", class: "By class" };

export const PLACEMENT_HELP = "Placement says which series share a Durable Object, and never changes a fill.";

export function PlacementField(props: Bound<Placement> & { label: string }): VNode {
  return <SelectField {...props} options={placement.options} nameOf={(each) => NAMES[each]} />;
}
