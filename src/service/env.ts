import { type ServiceLimits, serviceLimits } from "../protocol/http.ts";
import { ACK_EVERY } from "../protocol/stream.ts";
import { validator } from "../protocol/validate.ts";
import { Refusal } from "./refusal.ts";

export interface Env {
  REGISTRY: DurableObjectNamespace;
  SERIES: DurableObjectNamespace;
  STRATEGY: DurableObjectNamespace;
  FEED: DurableObjectNamespace;
  GATEWAY: DurableObjectNamespace;
  NOTIFIER: DurableObjectNamespace;
  BETTERFILL_OPERATOR_KEY?: string;
  /** Any of the limits: JSON text, or a table in wrangler.toml. */
  BETTERFILL_LIMITS?: unknown;
  BETTERFILL_LOG?: "requests" | "errors";
  BETTERFILL_LOCATION_HINT?: DurableObjectLocationHint;
}

const DEFAULT_LIMITS: ServiceLimits = {
  bodyBytes: 4 * 1024 * 1024,
  batchCommands: 5000,
  ordersPerFirm: 25_000,
  responsesPerFirm: 1000,
  auctionsPerFirm: 500,
  interestPerFirm: 40_000,
  strategiesPerFirm: 1000,
  requestsPerSecond: 20_000,
  commandsPerSecond: 500_000,
  socketsPerFirm: 100,
  unackedEvents: 50_000,
  scenarioCommands: 50_000,
  scenarioEvents: 150_000,
};

const checkLimits = validator(
  serviceLimits.extend({ unackedEvents: serviceLimits.shape.unackedEvents.min(ACK_EVERY) }).partial(),
);

let known: { setting: unknown; limits: ServiceLimits } = { setting: undefined, limits: DEFAULT_LIMITS };

export function limitsOf({ BETTERFILL_LIMITS: setting }: Env): ServiceLimits {
  if (setting === known.setting) return known.limits;
  try {
    const named = checkLimits(typeof setting === "string" ? JSON.parse(setting) : (setting ?? {}));
    known = { setting, limits: { ...DEFAULT_LIMITS, ...named } };
    return known.limits;
  } catch (error) {
    throw new Refusal(503, "badLimits", `BETTERFILL_LIMITS: ${(error as Error).message}`);
  }
}
