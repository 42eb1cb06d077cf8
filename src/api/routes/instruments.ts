import * as z from "zod";
import { InputError, quoted } from "../../protocol/errors.ts";
import * as field from "../../protocol/fields.ts";
import { auctionDetail, auctionsPage, book, eventsPage, routeList, status } from "../../protocol/http.ts";
import { Refusal } from "../../service/refusal.ts";
import { read } from "../instruments.ts";
import { type Call, json, route } from "../route.ts";
import { pageLimit } from "../schemas.ts";

const INSTRUMENT = "/v1/instruments/{symbol}";
const PAGE_EVENTS = 1000;
const PAGE_AUCTIONS = 100;

export function auctionIn({ params: { auction = "" } }: Call): number {
  if (/^[1-9]\d{0,8}$/.test(auction)) return Number(auction);
  throw new InputError("auction", `${quoted(auction)} is not an auction's number: 1, 2, 3…`);
}

export const instrumentRoutes = [
  route({
    id: "getStatus",
    method: "GET",
    path: INSTRUMENT,
    summary: "Read an instrument's phase, markets and running auctions",
    replies: { 200: ["The status, and your latest `seq`", status] },
    handle: async (call) => json(await read(call, (host, symbol) => host.status(symbol, call.reader))),
  }),
  route({
    id: "getBook",
    method: "GET",
    path: `${INSTRUMENT}/book`,
    summary: "Read the book",
    replies: { 200: ["Displayed size, best price first", book] },
    handle: async (call) => json(await read(call, (host, symbol) => host.book(symbol))),
  }),
  route({
    id: "listEvents",
    method: "GET",
    path: `${INSTRUMENT}/events`,
    summary: "Page through the events that you may see",
    query: z.strictObject({
      after: z.int().min(0).default(0).describe("the last `seq` that you have"),
      limit: pageLimit(PAGE_EVENTS),
    }),
    replies: { 200: ["Events in order, with no gap", eventsPage] },
    async handle(call) {
      const { after, limit } = call.query;
      return json(
        await read(call, (host, symbol) => host.events(symbol, call.reader, after, Math.min(limit, PAGE_EVENTS))),
      );
    },
  }),
  route({
    id: "listAuctions",
    method: "GET",
    path: `${INSTRUMENT}/auctions`,
    summary: "List auctions",
    query: z.strictObject({
      before: field.ordinal.optional().describe("give only those with a lower number"),
      limit: pageLimit(PAGE_AUCTIONS, 20),
    }),
    replies: { 200: ["Newest first. A running one has no `reason`.", auctionsPage] },
    async handle(call) {
      const { before, limit } = call.query;
      return json(await read(call, (host, symbol) => host.auctions(symbol, before, Math.min(limit, PAGE_AUCTIONS))));
    },
  }),
  route({
    id: "getAuction",
    method: "GET",
    path: `${INSTRUMENT}/auctions/{auction}`,
    summary: "Read an auction",
    replies: { 200: ["Its summary, and its events as you may see them", auctionDetail] },
    async handle(call) {
      const auction = auctionIn(call);
      const detail = await read(call, (host, symbol) => host.auction(symbol, call.reader, auction));
      if (!detail) throw new Refusal(404, "notFound", `there has been no auction ${auction} here`);
      return json(detail);
    },
  }),
  route({
    id: "listRoutes",
    method: "GET",
    path: `${INSTRUMENT}/routes`,
    summary: "List routes that have no report yet",
    replies: { 200: ["Open routes. A firm sees its own.", routeList] },
    handle: async (call) => json({ routes: await read(call, (host, symbol) => host.routes(symbol, call.reader)) }),
  }),
];
