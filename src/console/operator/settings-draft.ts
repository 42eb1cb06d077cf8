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
  };
}

export function listed(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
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
    },
    priceChecks: {
      debitCredit: buffered(draft.debitCredit),
      maxValue: buffered(draft.maxValue),
      buyBuy: draft.buyBuy || undefined,
      stockOption: given(draft.stockTicks) && { ticks: whole(draft.stockTicks) },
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
