import type { Appointment, ClassSettings, Placement } from "../../protocol/settings.ts";
import { given, whole } from "../ui/form.tsx";

/** A class's settings as a form holds them: flat, with text for whatever is typed. */
export type SettingsDraft = Pick<ClassSettings, "rulebook" | "allocation" | "increment" | "mini"> &
  Pick<ClassSettings["aim"], "eligible" | "complex" | "priorityOrders" | "customerCross" | "simulateRoutes"> &
  Record<"roots" | "overlays" | "smallOrderQty" | "complexIncrement", string> &
  Record<"periodMs" | "auctionIncrement" | "minQty" | "maxQty" | "initiatorPercent", string> &
  Record<"debitCredit" | "maxValue" | "stockTicks", string> & {
    buyBuy: boolean;
    contraConsent: boolean;
    complexTypes: string;
    complexOrigins: string;
    complexMarketability: NonNullable<ClassSettings["aim"]["complexMarketability"]>;
    complexCustomerCross: "" | "on" | "off";
    byPremium: { from: string; ticks: string }[];
    appointments: Appointment[];
    placement: Placement;
  };

export function draftOf({ aim, priceChecks, ...settings }: ClassSettings): SettingsDraft {
  return {
    ...aim,
    ...settings,
    placement: settings.placement ?? "series",
    contraConsent: settings.contraConsent ?? false,
    roots: settings.roots.join(", "),
    overlays: settings.overlays.join(", "),
    smallOrderQty: `${settings.smallOrderQty}`,
    periodMs: `${aim.periodMs}`,
    auctionIncrement: aim.increment,
    minQty: `${aim.minQty ?? ""}`,
    maxQty: `${aim.maxQty ?? ""}`,
    initiatorPercent: `${aim.initiatorPercent}`,
    debitCredit: priceChecks.debitCredit?.buffer ?? "",
    maxValue: priceChecks.maxValue?.buffer ?? "",
    stockTicks: `${priceChecks.stockOption?.ticks ?? ""}`,
    buyBuy: priceChecks.buyBuy ?? false,
    complexTypes: aim.complexTypes?.join(", ") ?? "",
    complexOrigins: aim.complexOrigins?.join(", ") ?? "",
    complexMarketability: aim.complexMarketability ?? "any",
    complexCustomerCross: aim.complexCustomerCross === undefined ? "" : aim.complexCustomerCross ? "on" : "off",
    byPremium: priceChecks.stockOption?.byPremium?.map(({ from, ticks }) => ({ from, ticks: `${ticks}` })) ?? [],
  };
}

export function listed(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}

function stockOptionOf({ stockTicks, byPremium }: SettingsDraft): object | undefined {
  const tiers = byPremium.map(({ from, ticks }) => ({ from: from.trim(), ticks: whole(ticks) }));
  if (tiers.length > 0) return { ticks: whole(stockTicks), byPremium: tiers };
  return given(stockTicks) ? { ticks: whole(stockTicks) } : undefined;
}

function settingsOf(draft: SettingsDraft): { aim: Record<string, unknown> } & Record<string, unknown> {
  const { rulebook, allocation, increment, mini, eligible, complex, priorityOrders, customerCross, simulateRoutes } =
    draft;
  const buffered = (buffer: string): object | undefined => (given(buffer) ? { buffer: given(buffer) } : undefined);
  return {
    ...{ rulebook, allocation, increment, mini },
    placement: draft.placement,
    contraConsent: draft.contraConsent,
    roots: listed(draft.roots),
    overlays: listed(draft.overlays),
    smallOrderQty: whole(draft.smallOrderQty) ?? "",
    complexIncrement: draft.complexIncrement.trim(),
    appointments: draft.appointments.map((each) => ({ ...each, firm: each.firm.trim() })),
    aim: {
      ...{ eligible, complex, priorityOrders, customerCross, simulateRoutes },
      periodMs: whole(draft.periodMs) ?? "",
      increment: draft.auctionIncrement.trim(),
      minQty: whole(draft.minQty) ?? null,
      maxQty: whole(draft.maxQty) ?? null,
      initiatorPercent: whole(draft.initiatorPercent) ?? "",
      complexTypes: given(draft.complexTypes) ? listed(draft.complexTypes) : null,
      complexOrigins: given(draft.complexOrigins) ? listed(draft.complexOrigins) : null,
      complexMarketability: draft.complexMarketability,
      complexCustomerCross: draft.complexCustomerCross === "" ? null : draft.complexCustomerCross === "on",
    },
    priceChecks: {
      debitCredit: buffered(draft.debitCredit),
      maxValue: buffered(draft.maxValue),
      buyBuy: draft.buyBuy || undefined,
      stockOption: stockOptionOf(draft),
    },
  };
}

function changed(before: Record<string, unknown>, after: Record<string, unknown>): object {
  return Object.fromEntries(
    Object.entries(after).filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name])),
  );
}

/** Names only what was edited, so that it does not undo what another operator has changed meanwhile. */
export function changeOf(before: SettingsDraft, after: SettingsDraft): object {
  const [old, next] = [settingsOf(before), settingsOf(after)];
  return { ...changed(old, next), aim: changed(old.aim, next.aim) };
}
