import { sleep } from "../../client/backoff.ts";
import { Client } from "../../client/index.ts";
import type { Placement } from "../../protocol/settings.ts";
import { causeOf } from "../failure.ts";
import { printable } from "../output.ts";
import { keptFirmKeys } from "../server/calls.ts";
import { placementLine } from "../server/placement.ts";
import type { Server } from "../server/start.ts";
import { asFailure } from "./connect.ts";
import { AwayMarket, CLASS, pick, SERIES } from "./demo/market.ts";
import { bringOrder, quote, respond } from "./demo/traders.ts";

export interface Demo {
  /** What to tell the user. */
  text: string;
  stop(): Promise<void>;
}

const MAKERS = ["MAKER1", "MAKER2", "MAKER3"];
const BROKERS = ["BROKER1", "BROKER2"];
const USER = "YOU";
const TURN_MS = 1200;

/** A class that is there already keeps the settings that the user has given it since. */
async function list(operator: Client, market: AwayMarket, placement: Placement | undefined): Promise<void> {
  if (!(await operator.classes()).some(({ name }) => name === CLASS)) {
    const appointments = [...MAKERS, USER].map((firm) => ({ firm, role: "mm" }) as const);
    // The longest period that the rule allows, so that a person can watch.
    await operator.send({ type: "class", name: CLASS, appointments, aim: { periodMs: 1000, simulateRoutes: true } });
  }
  await operator.send({ type: "class", name: CLASS, contraConsent: true, placement });
  await operator.send([{ type: "list", symbols: SERIES }, ...SERIES.map((symbol) => market.quote(symbol))]);
}

function invitation(url: string, key: string): string {
  return `
Three simulated market makers and two brokers are trading class ${CLASS}. You are the firm ${USER}.
  Your key      ${key}

Open ${url} and give it that key, or in another terminal:
  export BETTERFILL_URL=${url} BETTERFILL_KEY=${key}
  npx betterfill watch ${CLASS}
`;
}

async function start(server: Server, folder: string, placement: Placement | undefined): Promise<Demo> {
  const keys = await keptFirmKeys(server, folder, [...MAKERS, ...BROKERS, USER]);
  const clientOf = (key = ""): Client => new Client({ url: server.url, key, retryMs: 1000 });
  const operator = clientOf(server.operatorKey);
  const makers = MAKERS.map((firm) => clientOf(keys.get(firm)));
  const brokers = BROKERS.map((firm) => clientOf(keys.get(firm)));
  const market = new AwayMarket();
  const placed = await placementLine(server, CLASS, placement);
  await list(operator, market, placement);
  // Quotes from the last run would trade with the new ones.
  await Promise.all(makers.map((maker) => maker.send({ type: "massCancel", class: CLASS })));
  await Promise.all(makers.map((maker) => quote(maker, market, SERIES)));

  const stopping = new AbortController();
  const { signal } = stopping;
  const told = new Set<string>();
  /** The others go on when one trader fails, as when its key is revoked. */
  const complain = (error: unknown): void => {
    const cause = printable(causeOf(error));
    if (!signal.aborted && !told.has(cause)) console.error(`betterfill: a simulated trader failed: ${cause}`);
    told.add(cause);
  };
  const trade = async (): Promise<void> => {
    while (!signal.aborted) {
      const symbol = pick(SERIES);
      market.move(symbol);
      await operator.send(market.quote(symbol)).catch(complain);
      await Promise.all(makers.map((maker) => quote(maker, market, [symbol]).catch(complain)));
      await bringOrder(pick(brokers), symbol).catch(complain);
      await sleep(TURN_MS, signal);
    }
  };
  const running = Promise.all([trade(), ...makers.map((maker) => respond(maker, signal).catch(complain))]);
  return {
    text: `\n${placed}${invitation(server.url, keys.get(USER) ?? "")}`,
    async stop(): Promise<void> {
      stopping.abort();
      await running;
    },
  };
}

/** Lists a class, and trades in it with simulated firms, so that one person has someone to trade with. */
export function startDemo(server: Server, folder: string, placement?: Placement): Promise<Demo> {
  return start(server, folder, placement).catch((error: unknown) => {
    throw asFailure(error);
  });
}
