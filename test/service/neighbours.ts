import { callOf, list, newName, OPERATOR, send, venue } from "./venue.ts";

/** The placement under which each of three expiries is listed. */
const LISTINGS = {
  series: ["series", "series", "series"],
  expiry: ["expiry", "expiry", "expiry"],
  class: ["class", "class", "class"],
  mixed: ["class", "expiry", "series"],
};

export const LAYOUTS = Object.keys(LISTINGS);
/** Stands for the name of a class, where classes are compared. */
export const NAME = "CLASS";
const EXPIRIES = ["270115", "270219", "270319"];

export const spread = (long, short) => `B1.${long}_S1.${short}`;
export const pathOf = (symbol) => `/v1/instruments/${symbol}`;
export const outcomes = ({ results }) => results.map(({ code, status }) => code ?? status);

/** The commands that make a class of three expiries, each with calls at 50, 55 and 60. */
export function listingOf(name, layout, settings) {
  return EXPIRIES.flatMap((expiry, i) => [
    { type: "class", name, ...settings, placement: LISTINGS[layout][i] },
    { type: "list", symbols: [50, 55, 60].map((strike) => callOf(name, expiry, strike)) },
  ]);
}

/** Such a class in the service. `near`, `next` and `far` are its expiries' series. */
export async function threeExpiries(layout, settings = {}) {
  const name = newName();
  const [first, ...listing] = listingOf(name, layout, settings);
  const made = await venue(first, { name, series: 1 });
  const expiries = [];
  for (const command of listing) {
    if (command.type === "class") await send(OPERATOR, command);
    else await list(expiries[expiries.push(command.symbols) - 1]);
  }
  const [near, next, far] = expiries;
  return { ...made, symbols: expiries.flat(), near, next, far };
}

/** What was seen in one class, without its name and with times from `start`, to compare with another's. */
export function comparable(seen, name, start) {
  const text = JSON.stringify(seen).replaceAll(name, NAME);
  return JSON.parse(text.replaceAll(/\b\d{13}\b/g, (at) => at - start));
}
