import type { Auction, Market } from "./market.ts";

/** The text that governs an auction: each rulebook's own, or for a strategy 21.22, which came after BAM and 6.74A. */
export function textOf(m: Market, settings = m.settings) {
  return m.legs && ["cboe", "edgx"].includes(settings.rulebook) ? "complex" : settings.rulebook;
}

const COLUMNS = ["cboe", "edgx", "edgx-bam", "cboe-legacy", "complex"];
const NUMBERS = ["5.37", "21.19", "21.19", "6.74A", "21.22"];

/** A paragraph for each of `COLUMNS`; `-` where that text has none. */
const PARAGRAPHS = {
  eligible: "(a)(1) (a)(1) (a) (a)(1) (a)(1)",
  size: "(a)(3) (a)(3) (a)(1) (a) (a)(3)",
  contraCount: "(a)(3) (a)(3) (a)(1) - (a)(3)",
  increment: "(a)(4) (a)(4) (a)(1) (b)(1)(G) (a)(4)",
  postOnly: "(a)(5) (a)(5) (a) - (a)(5)",
  open: "(a)(6) (a)(6) (a)(5) - (a)(6)",
  crossed: "(a)(7) (a)(7) (a)(5) - -",
  solicited: ". . (a)(6) .04 -",
  smallStop: "(b)(1)(A) (b)(1)(A) (a)(1)(A) (a)(3) (b)(3)(A)",
  stop: "(b)(1)(B) (b)(1)(B) (a)(1)(B) (a)(2) (b)(3)(B)",
  limit: "(b)(1)(B) (b)(1)(B) (a)(1)(B) (a)(2) (b)",
  smallLimit: "(b)(1)(A) (b)(1)(B) (a)(1)(B) (a)(3) (b)",
  throughNear: "(e) (e)(1) (b)(1)(L) - (b)(1)(B)",
  sameSideCustomer: "(b)(2) (b)(2)(A) (a)(2)(A) (b)(3)(B) (b)(2)(A)",
  sameSide: "(b)(2) (b)(2)(B) (a)(2)(B) - (b)(2)(B)",
  sweep: "(b)(4)(B) (b)(3)(B) - - -",
  noSweep: "- - (b)(6) - (b)",
  noRetain: "(a) (a) (a)(4) - (a)",
  instructions: "(b)(5) (b)(4) (b)(1)(A) (b)(1)(A) (b)(4)",
  singlePriceOnly: "(e)(5) (e)(5) (b)(1)(B)(iii) (b)(1)(A) (e)(4)",
  overlap: "(c)(1) (c)(1) (a)(3) (b) (c)(1)(A)",
  final: "(c)(4) (c)(4) (b)(1)(A) (b)(1)(A) (c)(4)",
  responder: "(c)(5) (c)(5) (b)(1)(E) (b)(1)(C) (c)(5)",
  responseIncrement: "(c)(5)(A) (c)(5)(A) (b)(1)(G) (b)(1)(G) (c)(5)(A)",
  responseSide: "(c)(5)(E) (c)(5)(E) (b)(1)(K) - (c)(5)(E)",
  responseMtp: "(c)(5)(F) (c)(5)(F) (b)(1)(M) - (c)(5)(F)",
  responseTif: "(c)(5)(G) (c)(5)(G) (b)(1)(K) - (c)(5)(G)",
  timer: "(d)(1)(A) (d)(1)(A) (b)(2)(A) (b)(2)(A) (d)(1)(a)",
  customerEnds: "(d)(1)(B) (d)(1)(B) (b)(2)(B) - (d)(1)(c)",
  orderEnds: "(d)(1)(C) (d)(1)(C) (b)(2)(C) - (d)(1)(b)",
  close: "(d)(1)(D) (d)(1)(D) (b)(2)(D) - (d)(1)(g)",
  halt: "(d)(1)(E) (d)(1)(E) (b)(2)(E) (b)(2)(F) (d)(1)(h)",
  legUnavailable: "- - - - -",
  finalCustomer: "(e)(1)(A) (e)(1)(A) (b)(4)(A) (b)(3)(B) (e)(1)(A)",
  initiatorShare: "(e)(1)(B) (e)(1)(B) (b)(4)(B)(i) (b)(3)(F) (e)(1)(B)",
  finalPriorityOrder: "(e)(1)(C) (e)(1)(C) (b)(4)(B)(iii) - -",
  finalBase: "(e)(1)(D) (e)(1)(D) (b)(4)(B)(iv) (b)(3)(F) (e)(1)(C)",
  initiatorBalance: "(e)(1)(E) (e)(1)(E) (b)(4)(B)(i) (b)(3)(F) (e)(1)(D)",
  customer: "(e)(2)(A) (e)(2)(A) (b)(4)(A) (b)(3)(B) (e)(2)(A)",
  priorityOrder: "(e)(2)(B) (e)(2)(B) (b)(4)(B)(iii) - -",
  base: "(e)(2)(C) (e)(2)(C) (b)(4)(B)(iv) (b)(3) (e)(2)(B)",
  reserve: "(e)(2)(D) (e)(2)(D) (b)(4)(B)(iv) (b)(3) -",
  aon: "(e)(2)(E) - - - -",
  autoMatch: "(e)(3) (e)(3) (b)(4)(B)(ii) (b)(3)(G) (e)(3)",
  lastPriority: "(e)(5) (e)(5) (b)(1)(B)(i) (b)(3)(J) (e)(4)",
  customerCross: "(f) (f) (c) .08 (f)",
  crossPrice: "(f)(1) (f)(1) (c)(1) .08 (f)(1)",
  crossAtCustomer: "(f)(2) (f)(2) (c)(2) .08 (f)(2)",
};

export function cite(text: string, topic: keyof typeof PARAGRAPHS) {
  const column = COLUMNS.indexOf(text);
  const paragraph = PARAGRAPHS[topic].split(" ")[column];
  return paragraph === "-" ? undefined : NUMBERS[column] + (paragraph === "." ? "" : paragraph);
}

/** The paragraph of the text under which an auction began. */
export const citeFor = (m: Market, auction: Auction, topic) => cite(textOf(m, auction.settings), topic);

const CBOE_BOOK = {
  priceTime: "5.32(a)(1)(A)",
  proRata: "5.32(a)(1)(B)",
  customer: "5.32(a)(2)(A)",
  pmm: "5.32(a)(2)(B)",
  dpm: "5.32(a)(2)(B)",
  lmm: "5.32(a)(2)(B)",
  smallOrder: "5.32(a)(2)(C)",
};
const EDGX_BOOK = { priceTime: "21.8(c)", proRata: "21.8(c)", customer: "21.8(d)(1)" };

export function bookRule(m: Market, step: string) {
  if (m.legs) return "21.20";
  return m.settings.rulebook.startsWith("edgx") ? (EDGX_BOOK[step] ?? "21.8") : (CBOE_BOOK[step] ?? "5.32");
}
