import type { VNode } from "preact";
import { type Leg, MAX_RATIO, opposite, spellStrategy } from "../../protocol/strategy.ts";
import { instrumentName } from "../format.ts";
import { go } from "../route.ts";
import { CheckField, Segments } from "../ui/fields.tsx";
import { Form } from "../ui/form.tsx";
import { Panel } from "../ui/layout.tsx";

/** Adds a leg, or takes it out. Sides alternate, since most strategies are spreads. */
export function withLeg(legs: Leg[], symbol: string): Leg[] {
  const others = legs.filter((leg) => leg.symbol !== symbol);
  return others.length < legs.length
    ? others
    : [...legs, { symbol, side: opposite(legs.at(-1)?.side ?? "sell"), ratio: 1 }];
}

interface BuilderProps {
  className: string;
  legs: Leg[];
  setLegs(legs: Leg[]): void;
}

export function StrategyBuilder({ className, legs, setLegs }: BuilderProps): VNode {
  const change = (i: number, leg: Leg): void => setLegs(legs.with(i, leg));

  async function open(): Promise<string | undefined> {
    const { symbol, flipped } = spellStrategy(legs, "");
    go("live", className, symbol);
    if (flipped) return "This strategy is listed with every side the other way round. To buy your legs, sell it.";
  }

  return (
    <Panel title="Strategy">
      <Form verb="Open strategy" submit={open}>
        {legs.length < 2 && <p class="muted">Choose two or more legs from the chain.</p>}
        {legs.map((leg, i) => {
          const name = instrumentName(leg.symbol);
          return (
            <div key={leg.symbol} class="leg">
              <span>{name}</span>
              <Segments
                label={`Side of ${name}`}
                options={["buy", "sell"]}
                value={leg.side}
                set={(side) => change(i, { ...leg, side })}
              />
              <input
                type="number"
                aria-label={`Ratio of ${name}`}
                required
                min={1}
                max={MAX_RATIO}
                defaultValue={leg.ratio}
                onInput={(event) => change(i, { ...leg, ratio: event.currentTarget.valueAsNumber })}
              />
              <button type="button" aria-label={`Remove ${name}`} onClick={() => setLegs(withLeg(legs, leg.symbol))}>
                Remove
              </button>
            </div>
          );
        })}
        <CheckField
          label="Stock leg, in lots of 100 shares"
          value={legs.some((leg) => leg.symbol === className)}
          set={() => setLegs(withLeg(legs, className))}
        />
      </Form>
    </Panel>
  );
}
