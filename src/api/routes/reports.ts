import { validator } from "../../protocol/validate.ts";
import { DEFAULT_THRESHOLDS, Reporter } from "../../report/reporter.ts";
import { affiliations, report, reportQuery } from "../../report/schema.ts";
import { callAll, retried } from "../../service/calls.ts";
import type { Env } from "../../service/env.ts";
import { fromJson, type Period, type TradingPage } from "../../service/objects/host.ts";
import { Refusal } from "../../service/refusal.ts";
import { hostOf, registryOf } from "../../service/stubs.ts";
import { objectOf } from "../body.ts";
import { json, route } from "../route.ts";

const checkAffiliations = validator(affiliations);
/** Each has a page of events in memory. */
const HOSTS_AT_ONCE = 8;
/** As JSON. They are kept in one row. */
const AFFILIATION_LENGTH = 600_000;

async function addTrading(env: Env, reporter: Reporter, host: string, period: Period): Promise<void> {
  let page: TradingPage | undefined;
  do {
    const cursor = page?.next;
    page = fromJson(await retried(() => hostOf(env, host).trading(period, cursor)));
    for (const excerpt of page.excerpts) reporter.addExcerpt(excerpt);
  } while (page.next);
}

export const reportRoutes = [
  route({
    id: "getReport",
    method: "GET",
    path: "/v1/report",
    summary: "Report on auction quality and conduct",
    description: "It reads the auctions and trades of the period, in the class or in all classes.",
    roles: ["operator"],
    query: reportQuery,
    replies: { 200: ["The report", report] },
    async handle({ env, query }) {
      const reporter = new Reporter(query, await retried(() => registryOf(env).affiliations()));
      const names = query.class
        ? [query.class]
        : (await retried(() => registryOf(env).classes())).map(({ name }) => name);
      const { from = 0, to = Number.MAX_SAFE_INTEGER, exposureMs = DEFAULT_THRESHOLDS.exposureMs } = query;
      for (const name of names) {
        const hosts = await retried(() => registryOf(env).tradingHosts(name, from));
        await callAll(hosts, (host) => addTrading(env, reporter, host, { from, to, exposureMs }), HOSTS_AT_ONCE);
      }
      return json(reporter.finish());
    },
  }),
  route({
    id: "getAffiliations",
    method: "GET",
    path: "/v1/affiliations",
    summary: "Read which accounts are held to be affiliated",
    roles: ["operator"],
    replies: { 200: ["The groups", affiliations] },
    handle: async ({ env }) => json(await retried(() => registryOf(env).affiliations())),
  }),
  route({
    id: "setAffiliations",
    method: "PUT",
    path: "/v1/affiliations",
    summary: "Replace the groups of affiliated accounts",
    roles: ["operator"],
    body: affiliations,
    replies: { 200: ["The groups", affiliations] },
    async handle(call) {
      const groups = checkAffiliations(await objectOf(call));
      if (JSON.stringify(groups).length > AFFILIATION_LENGTH) {
        throw new Refusal(413, "tooLarge", `the groups come to more than ${AFFILIATION_LENGTH} characters`);
      }
      await retried(() => registryOf(call.env).setAffiliations(groups));
      return json(groups);
    },
  }),
];
