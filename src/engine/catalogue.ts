// The classes of an in-process venue, and the instruments in each.
import { InputError } from "../protocol/errors.ts";
import type { Phase } from "../protocol/fields.ts";
import { type ClassChange, type ClassSettings, changeSettings } from "../protocol/settings.ts";
import { termsOf } from "../protocol/symbol.ts";
import type { Instrument } from "./instrument.ts";
import { checkRoots } from "./listing.ts";
import { keepingRoots } from "./roots.ts";
import { Standing } from "./standing.ts";
import type { Strategy } from "./strategy.ts";

export interface OptionClass {
  settings: ClassSettings;
  /** The last class-wide phase, which a newly listed series takes. */
  phase: Phase;
  /** Its series and its stock. */
  simple: Instrument[];
  strategies: Strategy[];
  standing: Standing;
}

export class Catalogue {
  /** The firms that were suspended in every class, and so are in any that is made later. */
  readonly suspended = new Set<string>();
  readonly #classes = new Map<string, OptionClass>();
  readonly #roots = new Map<string, string>();

  readonly classOfRoot = (root: string): string | undefined => this.#roots.get(root);

  get all(): OptionClass[] {
    return [...this.#classes.values()];
  }

  find(name: string): OptionClass | undefined {
    return this.#classes.get(name);
  }

  get(name: string): OptionClass {
    const found = this.#classes.get(name);
    if (found === undefined) throw new InputError("class", `there is no class ${name}`);
    return found;
  }

  /** The settings that a `class` command would give. Throws an `InputError` if they cannot be. */
  settingsAfter(change: ClassChange): ClassSettings {
    const current = this.find(change.name);
    const isListed = (root: string): boolean =>
      current?.simple.some(({ symbol }) => termsOf(symbol).root === root) ?? false;
    const settings = changeSettings(current?.settings, keepingRoots(change, current?.settings, isListed));
    checkRoots(settings, this.classOfRoot);
    return settings;
  }

  put(settings: ClassSettings): OptionClass {
    const entry = this.find(settings.name) ?? {
      settings,
      phase: "regular",
      simple: [],
      strategies: [],
      standing: new Standing({ consents: [], suspended: [...this.suspended] }),
    };
    for (const root of entry.settings.roots) this.#roots.delete(root);
    for (const root of settings.roots) this.#roots.set(root, settings.name);
    entry.settings = settings;
    this.#classes.set(settings.name, entry);
    return entry;
  }
}
