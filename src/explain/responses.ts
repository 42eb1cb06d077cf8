import { has } from "../engine/rulebooks.ts";
import type { Party } from "../protocol/events.ts";
import type { Decimal } from "../protocol/price.ts";
import type { Rulebook } from "../protocol/settings.ts";
import { nameOf } from "./words.ts";

interface Response extends Party {
  price: Decimal;
  qty: number;
  /** Where it traded, if that is not its own price: 5.37(c)(5)(B). */
  heldTo?: Decimal;
}

/** No name holds a line end. */
function keyOf({ firm, id }: Party): string {
  return `${firm}\n${id}`;
}

function spelled({ qty, price, heldTo, ...party }: Response): string {
  return `${nameOf(party)} ${qty} at ${price}${heldTo ? ` (held to ${heldTo} by the market)` : ""}`;
}

/** The responses that stand in one auction. A party that is none of them is passed over. */
export class Responses {
  readonly #standing = new Map<string, Response>();

  add(response: Response): void {
    this.#standing.set(keyOf(response), response);
  }

  change(party: Party, price: Decimal, qty: number): void {
    const response = this.#standing.get(keyOf(party));
    if (response) Object.assign(response, { price, qty });
  }

  remove(party: Party): void {
    this.#standing.delete(keyOf(party));
  }

  traded(party: Party, price: Decimal): void {
    const response = this.#standing.get(keyOf(party));
    if (response && response.price !== price) response.heldTo = price;
  }

  /** Lists them, and tells of the cap at the order's size if they show that it applied: 5.37(c)(5)(D). */
  sentences(orderQty: number, rulebook: Rulebook | undefined): string[] {
    const responses = [...this.#standing.values()];
    if (responses.length === 0) return [];
    const byPiece = rulebook === undefined || has(rulebook, "byPiece");
    const sizes = new Map<string, number>();
    for (const response of responses) {
      const key = `${response.firm}\n${response.heldTo ?? response.price}`;
      sizes.set(key, (sizes.get(key) ?? 0) + response.qty);
    }
    const cap = `At one price, ${byPiece ? "a firm's responses count" : "a firm counts"} for no more than the order's ${orderQty}.`;
    const capped = [...sizes.values()].some((size) => size > orderQty);
    return [`Responses: ${responses.map(spelled).join(", ")}.`, ...(capped ? [cap] : [])];
  }
}
