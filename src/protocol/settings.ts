import * as z from "zod";
import { InputError } from "./errors.ts";
import * as field from "./fields.ts";
import { toPrice } from "./price.ts";

export const rulebook = z.enum(["cboe", "edgx", "edgx-bam", "cboe-legacy"]);
export type Rulebook = z.output<typeof rulebook>;

/** Which instruments share a Durable Object on the live service. No fill depends on it. */
export const placement = z.enum(["series", "expiry", "class"]);
export type Placement = z.output<typeof placement>;

const overlay = z.enum(["customer", "pmm", "dpm", "lmm", "smallOrder"]);
export type Overlay = z.output<typeof overlay>;

const appointment = z.strictObject({
  firm: field.name,
  role: z.enum(["mm", "dpm", "lmm"]),
  floor: z.enum(["off", "on"]).optional(),
});
export type Appointment = z.output<typeof appointment>;

export const complexType = z.enum([
  "vertical",
  "calendar",
  "diagonal",
  "ratio",
  "straddle",
  "strangle",
  "combination",
  "butterfly",
  "box",
  "stockOption",
  "other",
]);
export type ComplexType = z.output<typeof complexType>;

const aim = z.strictObject({
  eligible: z.boolean(),
  complex: z.boolean(),
  // 5.37(c)(3)
  periodMs: z.int().min(100).max(1000),
  increment: field.increment,
  priorityOrders: z.boolean(),
  customerCross: z.boolean(),
  minQty: field.qty.optional(),
  maxQty: field.qty.optional(),
  // 6.74A(b)(3)(F)
  initiatorPercent: z.int().min(0).max(40),
  simulateRoutes: z.boolean(),
  // 6.74A.07: the complex Agency Orders that may be auctioned. Each is absent unless the class narrows them.
  complexTypes: z.array(complexType).max(complexType.options.length).optional(),
  complexOrigins: z.array(field.capacity).max(field.capacity.options.length).optional(),
  complexMarketability: z.enum(["any", "marketable", "nonMarketable"]).optional(),
  /** 6.74A.08(b). While it is absent, `complex` decides for customer crosses too. */
  complexCustomerCross: z.boolean().optional(),
});

const buffered = z.strictObject({ buffer: field.amount });

const ticks = z.int().min(0).max(10_000);

/** 6.53C.08(f)(1): `ticks` holds below the first premium of `byPremium`. */
const stockOption = z.strictObject({
  ticks,
  byPremium: z
    .array(z.strictObject({ from: field.positivePrice, ticks }))
    .max(20)
    .optional(),
});

const priceChecks = z.strictObject({
  debitCredit: buffered.optional(),
  buyBuy: z.boolean().optional(),
  maxValue: buffered.optional(),
  stockOption: stockOption.optional(),
});

export const classSettings = z.strictObject({
  name: field.root,
  roots: z.array(field.root).min(1).max(50),
  rulebook,
  allocation: z.enum(["proRata", "priceTime"]),
  overlays: z.array(overlay).max(overlay.options.length),
  increment: z.enum(["penny", "pennyProgram", "standard"]),
  mini: z.boolean(),
  smallOrderQty: field.qty,
  complexIncrement: field.increment,
  appointments: z.array(appointment).max(1000),
  aim,
  priceChecks,
  /** Absent, and so `series`, in settings that format 1 stored. */
  placement: placement.optional(),
  /** Nobody may name a firm as contra until that firm has sent `consent`. Absent, and so off, in format 1. */
  contraConsent: z.boolean().optional(),
});
export type ClassSettings = z.output<typeof classSettings>;

/** What a `class` command may name. Within `aim` each setting changes by itself; lists and `priceChecks` change whole. */
export const classChange = classSettings.partial().extend({
  name: field.root,
  aim: aim
    .partial()
    .extend({
      minQty: field.qty.nullable().optional(),
      maxQty: field.qty.nullable().optional(),
      complexTypes: aim.shape.complexTypes.unwrap().nullable().optional(),
      complexOrigins: aim.shape.complexOrigins.unwrap().nullable().optional(),
      complexCustomerCross: z.boolean().nullable().optional(),
    })
    .optional(),
});
export type ClassChange = z.output<typeof classChange>;

function defaults(name: string): ClassSettings {
  return {
    name,
    roots: [name],
    rulebook: "cboe",
    allocation: "proRata",
    overlays: ["customer"],
    increment: "penny",
    mini: false,
    smallOrderQty: 5,
    complexIncrement: "0.01",
    appointments: [],
    aim: {
      eligible: true,
      complex: true,
      periodMs: 100,
      increment: "0.01",
      priorityOrders: false,
      customerCross: true,
      initiatorPercent: 40,
      simulateRoutes: false,
    },
    priceChecks: {},
    placement: "series",
    contraConsent: false,
  };
}

function firstRepeat<T>(values: readonly T[]): T | undefined {
  return values.find((value, i) => values.indexOf(value) !== i);
}

function checkPremiums({ stockOption }: ClassSettings["priceChecks"]): void {
  const premiums = stockOption?.byPremium?.map(({ from }) => from) ?? [];
  for (const [i, from] of premiums.entries()) {
    const before = premiums[i - 1];
    if (before === undefined || toPrice(from) > toPrice(before)) continue;
    throw new InputError(
      `priceChecks.stockOption.byPremium[${i}].from`,
      `must be above ${before}, the premium before it`,
    );
  }
}

function check({ overlays, appointments, aim, priceChecks }: ClassSettings): void {
  checkPremiums(priceChecks);
  const twice = firstRepeat(overlays);
  if (twice) throw new InputError("overlays", `${twice} is named twice`);
  if (overlays.length > 0 && overlays[0] !== "customer") {
    throw new InputError("overlays", `customer must come before ${overlays[0]}, under Rule 5.32(a)(2)`);
  }
  const firm = firstRepeat(appointments.map((each) => each.firm));
  if (firm) throw new InputError("appointments", `${firm} is appointed twice`);
  const holders = appointments.filter((each) => each.role !== "mm");
  const post = firstRepeat(holders.map((each) => `${each.floor ?? "off"}-floor ${each.role}`));
  if (post) throw new InputError("appointments", `a class has at most one ${post}`);
  if (aim.minQty !== undefined && aim.maxQty !== undefined && aim.minQty > aim.maxQty) {
    throw new InputError("aim.minQty", `${aim.minQty} is above aim.maxQty, ${aim.maxQty}`);
  }
}

/** `base` with each of its known fields that `change` names replaced, or removed by `null`. */
function merged(base: object, change: object, known: object): Record<string, unknown> {
  const named = Object.entries(change).filter(([key, value]) => key in known && value !== undefined);
  return Object.fromEntries([...new Map([...Object.entries(base), ...named])].filter(([, value]) => value !== null));
}

/** The settings of a new or changed class. Throws an `InputError` if they do not hold together. */
export function changeSettings(current: ClassSettings | undefined, change: ClassChange): ClassSettings {
  const base = { ...defaults(change.name), ...current };
  const settings = classSettings.parse({
    ...merged(base, change, classSettings.shape),
    aim: merged(base.aim, change.aim ?? {}, aim.shape),
  });
  check(settings);
  return settings;
}
