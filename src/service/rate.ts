import type { Identity, ServiceLimits } from "../protocol/http.ts";
import { holderOf, onlyCancels, weightOf } from "./admit.ts";
import { Refusal } from "./refusal.ts";

interface Allowance {
  at: number;
  requests: number;
  commands: number;
}

function limited(what: string, rate: number, left: number): Refusal {
  const retryAfter = Math.ceil((1 - left) / rate);
  return new Refusal(429, "rateLimited", `more than ${rate} ${what} a second; cancels are still taken`, { retryAfter });
}

/** A token bucket for each firm, one second deep. */
export class RateLimit {
  readonly #allowances = new Map<string, Allowance>();

  /** Counts a request or a frame, with the commands in it. The operator is not limited, so a halt gets through. */
  charge(identity: Identity, limits: ServiceLimits, commands: readonly unknown[] = []): void {
    if (identity.role === "operator" || onlyCancels(commands)) return;
    const { requestsPerSecond, commandsPerSecond } = limits;
    const at = Date.now();
    const holder = holderOf(identity);
    const left = this.#allowances.get(holder) ?? { at, requests: requestsPerSecond, commands: commandsPerSecond };
    const seconds = Math.max(at - left.at, 0) / 1000;
    left.at = at;
    left.requests = Math.min(requestsPerSecond, left.requests + seconds * requestsPerSecond);
    left.commands = Math.min(commandsPerSecond, left.commands + seconds * commandsPerSecond);
    this.#allowances.set(holder, left);
    if (left.requests < 1) throw limited("requests", requestsPerSecond, left.requests);
    if (left.commands < 1 && commands.length > 0) throw limited("commands", commandsPerSecond, left.commands);
    left.requests--;
    // A batch may overdraw, or one larger than the bucket would never pass.
    left.commands -= weightOf(commands);
  }
}
