import { InputError, quoted } from "../protocol/errors.ts";
import { legsOf } from "../protocol/strategy.ts";
import { kindOf } from "../protocol/symbol.ts";
import { hostFor } from "./placement.ts";
import type { RegistryEntry } from "./registry-entry.ts";

type PlacementEntry = Extract<RegistryEntry, { type: "placement" }>;

/** How many instruments share an object, and how many such objects there are. */
export interface Sharing {
  instruments: number;
  objects: number;
}

/** Follows a registry's export, and refuses a placement that no listing could have given. */
export class PlacementCheck {
  /** Of each series, and of each class's stock. */
  readonly #classes = new Map<string, string>();
  readonly #hosts = new Map<string, string>();

  get sharing(): Sharing {
    return { instruments: this.#hosts.size, objects: new Set(this.#hosts.values()).size };
  }

  add(entry: RegistryEntry, path: string): void {
    if (entry.type === "change") this.#classes.set(entry.class, entry.class);
    if (entry.type === "series") this.#classes.set(entry.symbol, entry.class);
    if (entry.type !== "placement") return;
    const fault = this.#faultIn(entry);
    if (fault) throw new InputError(path, `places ${quoted(entry.symbol)} in ${entry.host}, but ${fault}`);
    this.#hosts.set(entry.symbol, entry.host);
  }

  #faultIn({ class: name, symbol, host }: PlacementEntry): string | undefined {
    if (this.#hosts.has(symbol)) return `it is in ${this.#hosts.get(symbol)} already`;
    if (kindOf(symbol) === "strategy") {
      const isWithLegs = legsOf(symbol).every(
        (leg) => this.#hosts.get(leg.symbol) === host && this.#classes.get(leg.symbol) === name,
      );
      return isWithLegs ? undefined : "its legs are not all there";
    }
    if (this.#classes.get(symbol) !== name) return `it is not listed in class ${name}`;
    const isOwn = host === hostFor(name, symbol, "class") || host === hostFor(name, symbol, "expiry");
    return isOwn ? undefined : "that object is for another class or expiry";
  }
}
