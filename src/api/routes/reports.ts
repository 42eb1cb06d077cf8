import type { Env } from "../../objects/env.ts";
import { Refusal } from "../../objects/refusal.ts";
import { instrumentOf, registryOf, retried } from "../../objects/stubs.ts";
import type { Event } from "../../protocol/events.ts";
import { validator } from "../../protocol/validate.ts";
import { Reporter } from "../../report/reporter.ts";
import { affiliations, report, reportQuery } from "../../report/schema.ts";
import { objectOf } from "../body.ts";
import { json, route } from "../route.ts";

const checkAffiliations = validator(affiliations);
const PAGE_EVENTS = 10_000;
const ALL = Number.MAX_SAFE_INTEGER - 1;
/** As JSON. They are kept in one row. */
const AFFILIATION_LENGTH = 600_000;

/** Reads an instrument's events up to the present, or until the report's period is over. */
async function addJournal(env: Env, reporter: Reporter, symbol: string, to = Number.POSITIVE_INFINITY): Promise<void> {
  for (let after = 0, more = true; more; ) {
    const page = await retried(() => instrumentOf(env, symbol).events({ role: "operator" }, after, PAGE_EVENTS));
    for (const event of page.events) reporter.add(event as Event);
    after += page.events.length;
    more = page.more && (page.events.at(-1)?.at ?? 0) < to + AUCTION_MS;
  }
}

/** An auction that starts within the period may end this long after it. */
const AUCTION_MS = 1001;

export const reportRoutes = [
  route({
    id: "getReport",
    method: "GET",
    path: "/v1/report",
    summary: "Report on auction quality and conduct",
    description:
      "It reads every journal of the class, or of all classes. For a long history, export and run `betterfill report`.",
    roles: ["operator"],
    query: reportQuery,
    replies: { 200: ["The report", report] },
    async handle({ env, query }) {
      const reporter = new Reporter(query, await retried(() => registryOf(env).affiliations()));
      const names = query.class
        ? [query.class]
        : (await retried(() => registryOf(env).classes())).map(({ name }) => name);
      for (const name of names) {
        const { symbols } = await retried(() => registryOf(env).symbols("journals", name, "", ALL));
        for (const symbol of symbols) await addJournal(env, reporter, symbol, query.to);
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
