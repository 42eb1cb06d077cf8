import type { ClassSettings } from "./settings.ts";

/** What an operator must be told about a class that is live with these settings. */
export function warningAbout({ name, contraConsent }: ClassSettings): string | undefined {
  if (contraConsent) return undefined;
  return `Class ${name} has contraConsent off, so any firm can bind another to a trade of any size and price by naming it as a contra. To prevent that, send {"type":"class","name":"${name}","contraConsent":true}.`;
}
