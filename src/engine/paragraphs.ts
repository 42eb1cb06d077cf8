// The paragraph that each rule text gives for each trade, ending and refusal. BAM is cited by its bracketed numbers.
import { type Ending, Mark, type Refusal } from "../../assembly/abi.ts";
import type { Step } from "../protocol/events.ts";
import type { Text } from "./rulebooks.ts";

/** Within 5.37, 21.19, the bracketed 21.19, 6.74A and 21.22. An empty one cites the rule as a whole. */
type Row<Legacy = string> = readonly [cboe: string, edgx: string, bam: string, legacy: Legacy, complex: string];

/** 6.74A is silent on the point and the rule is assumed, so nothing is cited. */
const ASSUMED = null;
type Grounds = Row<string | typeof ASSUMED>;

const RULES: Row = ["5.37", "21.19", "21.19", "6.74A", "21.22"];
const COLUMNS = { cboe: 0, edgx: 1, "edgx-bam": 2, "cboe-legacy": 3, "legacy-complex": 3, complex: 4 } as const;

function cite(row: Row, text: Text): string {
  return RULES[COLUMNS[text]] + row[COLUMNS[text]];
}

function citeIfStated(row: Grounds | undefined, text: Text): string | undefined {
  const paragraph = row?.[COLUMNS[text]];
  return typeof paragraph === "string" ? RULES[COLUMNS[text]] + paragraph : undefined;
}

// biome-ignore format: a table
const ALLOCATIONS = {
  finalCustomer:    ["(e)(1)(A)", "(e)(1)(A)", "(b)(4)(A)",      "(b)(3)(B)", "(e)(1)(A)"],
  singleShare:      ["(e)(1)(B)", "(e)(1)(B)", "(b)(4)(B)(i)",   "(b)(3)(F)", "(e)(1)(B)"],
  matchShare:       ["(e)(1)(B)", "(e)(1)(B)", "(b)(4)(B)(ii)",  "(b)(3)(G)", "(e)(1)(B)"],
  finalPriority:    ["(e)(1)(C)", "(e)(1)(C)", "(b)(4)(B)(iii)", "",          ""],
  singleOthers:     ["(e)(1)(D)", "(e)(1)(D)", "(b)(4)(B)(iv)",  "(b)(3)(F)", "(e)(1)(C)"],
  matchOthers:      ["(e)(1)(D)", "(e)(1)(D)", "(b)(4)(B)(iv)",  "(b)(3)(G)", "(e)(1)(C)"],
  singleBalance:    ["(e)(1)(E)", "(e)(1)(E)", "(b)(4)(B)(i)",   "(b)(3)(F)", "(e)(1)(D)"],
  matchBalance:     ["(e)(1)(E)", "(e)(1)(E)", "(b)(4)(B)(ii)",  "(b)(3)(G)", "(e)(1)(D)"],
  lastPriority:     ["(e)(5)",    "(e)(5)",    "(b)(1)(B)(i)",   "(b)(3)(J)", "(e)(4)"],
  customer:         ["(e)(2)(A)", "(e)(2)(A)", "(b)(4)(A)",      "(b)(3)(B)", "(e)(2)(A)"],
  priorityOrder:    ["(e)(2)(B)", "(e)(2)(B)", "(b)(4)(B)(iii)", "",          ""],
  others:           ["(e)(2)(C)", "(e)(2)(C)", "(b)(4)(B)(iv)",  "(b)(3)",    "(e)(2)(B)"],
  reserve:          ["(e)(2)(D)", "(e)(2)(D)", "(b)(4)(B)(iv)",  "(b)(3)",    ""],
  aon:              ["(e)(2)(E)", "",          "",               "",          ""],
  autoMatch:        ["(e)(3)",    "(e)(3)",    "(b)(4)(B)(ii)",  "(b)(3)(G)", "(e)(3)"],
  marketMidpoint:   ["",          "",          "",               "(b)(3)(D)", ""],
  limitMidpoint:    ["",          "",          "",               "(b)(3)(E)", ""],
  unchanged:        ["",          "",          "",               "(b)(3)(H)", ""],
  lockedCustomer:   ["",          "",          "",               "(b)(3)(I)", ""],
  leftover:         ["",          "",          "",               "(b)(3)(K)", ""],
  sweep:            ["(b)(4)(B)", "(b)(3)(B)", "",               "",          ""],
  customerCross:    ["(f)",       "(f)",       "(c)",            ".08",       "(f)"],
} as const satisfies Record<string, Row>;

/** How the initiator asked to trade. */
export interface Election {
  autoMatch?: true | undefined;
  lastPriority?: true | undefined;
}

function allocationRow(step: Step, marks: number, { autoMatch, lastPriority }: Election): keyof typeof ALLOCATIONS {
  const isFinal = marks & Mark.final;
  const unimproved = marks & Mark.unimproved ? "unchanged" : undefined;
  const mode = autoMatch ? "match" : "single";
  switch (step) {
    case "customer":
      return isFinal ? "finalCustomer" : step;
    case "priorityOrder":
      return isFinal ? "finalPriority" : step;
    case "initiatorShare":
      return unimproved ?? `${mode}Share`;
    case "initiatorBalance":
      return lastPriority ? "lastPriority" : (unimproved ?? `${mode}Balance`);
    case "reserve":
      return unimproved ?? (isFinal ? `${mode}Others` : step);
    case "midpoint":
      return marks & Mark.marketable ? "marketMidpoint" : "limitMidpoint";
    case "aon":
    case "autoMatch":
    case "unchanged":
    case "lockedCustomer":
    case "leftover":
    case "sweep":
    case "customerCross":
      return step;
    default:
      if (marks & Mark.lockedResponses) return "lockedCustomer";
      return unimproved ?? (isFinal ? `${mode}Others` : "others");
  }
}

/** For a trade that comes of a cross. `marks` are of `Mark`. */
export function citeAllocation(text: Text, step: Step, marks: number, election: Election): string {
  return cite(ALLOCATIONS[allocationRow(step, marks, election)], text);
}

const CBOE_BOOK: Partial<Record<Step, string>> = {
  priceTime: "5.32(a)(1)(A)",
  proRata: "5.32(a)(1)(B)",
  customer: "5.32(a)(2)(A)",
  pmm: "5.32(a)(2)(B)",
  dpm: "5.32(a)(2)(B)",
  lmm: "5.32(a)(2)(B)",
  smallOrder: "5.32(a)(2)(C)",
};
const EDGX_BOOK: Partial<Record<Step, string>> = { priceTime: "21.8(c)", proRata: "21.8(c)", customer: "21.8(d)(1)" };

export function citeBook(text: Text, isComplex: boolean, step: Step): string {
  if (isComplex) return "21.20";
  return text === "edgx" || text === "edgx-bam" ? (EDGX_BOOK[step] ?? "21.8") : (CBOE_BOOK[step] ?? "5.32");
}

// biome-ignore format: a table
const ENDINGS: Partial<Record<keyof typeof Ending, Grounds>> = {
  timer:           ["(d)(1)(A)", "(d)(1)(A)", "(b)(2)(A)", "(b)(2)(A)", "(d)(1)(a)"],
  customerOrder:   ["(d)(1)(B)", "(d)(1)(B)", "(b)(2)(B)", "",          "(d)(1)(c)"],
  otherOrder:      ["(d)(1)(C)", "(d)(1)(C)", "(b)(2)(C)", "",          "(d)(1)(b)"],
  close:           ["(d)(1)(D)", "(d)(1)(D)", "(b)(2)(D)", ASSUMED,     "(d)(1)(g)"],
  halt:            ["(d)(1)(E)", "(d)(1)(E)", "(b)(2)(E)", "(b)(2)(F)", "(d)(1)(h)"],
  marketableOrder: ["",          "",          "",          "(b)(2)(B)", ""],
  improvingOrder:  ["",          "",          "",          "(b)(2)(C)", ""],
  quoteLock:       ["",          "",          "",          "(b)(2)(E)", ""],
  legOrder:        ["",          "",          "",          ".07",       "(d)(1)(d)"],
  legCustomer:     ["",          "",          "",          ".07",       "(d)(1)(e)"],
  legOpposite:     ["",          "",          "",          ".07",       "(d)(1)(f)"],
};

export function citeEnding(text: Text, ending: keyof typeof Ending): string | undefined {
  return citeIfStated(ENDINGS[ending], text);
}

// biome-ignore format: a table
const REFUSALS: Partial<Record<keyof typeof Refusal, Grounds>> = {
  notEligible:               ["(a)(1)",    "(a)(1)",    "(a)",            "(a)(1)",    "(a)(1)"],
  sizeLimits:                ["",          "",          "",               "(a)(1)",    ""],
  customerCrossSize:         ["",          "",          "",               ".08(a)",    ""],
  contraCount:               ["(a)(3)",    "(a)(3)",    "(a)(1)",         ASSUMED,     "(a)(3)"],
  contraSize:                ["(a)(3)",    "(a)(3)",    "(a)(1)",         "(a)",       "(a)(3)"],
  marketMakerContra:         ["",          "",          "(a)(6)",         ".04",       ""],
  solicitedMaker:            ["",          "",          "(a)(6)",         ".04",       ""],
  crossIncrement:            ["(a)(4)",    "(a)(4)",    "(a)(1)",         "(b)(1)(G)", "(a)(4)"],
  postOnlyCross:             ["(a)(5)",    "(a)(5)",    "(a)",            ASSUMED,     "(a)(5)"],
  crossPhase:                ["(a)(6)",    "(a)(6)",    "(a)(5)",         ASSUMED,     "(a)(6)"],
  crossedNbbo:               ["(a)(7)",    "(a)(7)",    "(a)(5)",         ASSUMED,     ""],
  tooFewQuoters:             ["",          "",          "",               "(a)(4)",    ""],
  overlap:                   ["(c)(1)",    "(c)(1)",    "(a)(3)",         "(b)",       "(c)(1)(A)"],
  lastPriorityWithAutoMatch: ["(e)(5)",    "(e)(5)",    "(b)(1)(B)(iii)", "(b)(1)(A)", "(e)(4)"],
  limitWithoutAutoMatch:     ["(b)(5)",    "(b)(4)",    "(b)(1)(A)",      "(b)(1)(A)", "(b)(4)"],
  noStop:                    ["(b)(5)",    "(b)(4)",    "(b)(1)(A)",      "(b)(1)(A)", "(b)(4)"],
  noDerivedStop:             ["",          "",          "",               "(b)(1)(A)", ""],
  noSweep:                   ["",          "",          "(b)(6)",         ASSUMED,     "(b)"],
  sweepCustomers:            ["(b)(4)(B)", "(b)(3)(B)", "",               "",          ""],
  sweepSize:                 ["(b)(4)(B)", "(b)(3)(B)", "",               "",          ""],
  noRetain:                  ["(a)",       "(a)",       "(a)(4)",         "",          "(a)"],
  retainIncrement:           ["",          "",          "",               ".09",       ""],
  stopSmall:                 ["(b)(1)(A)", "(b)(1)(A)", "(a)(1)(A)",      "(a)(3)",    ""],
  stopNbbo:                  ["(b)(1)(B)", "(b)(1)(B)", "(a)(1)(B)",      "(a)(2)",    ""],
  stopLimit:                 ["(b)(1)(B)", "(b)(1)(B)", "(a)(1)(B)",      "(a)(2)",    "(b)"],
  stopLimitSmall:            ["(b)(1)(A)", "(b)(1)(B)", "(a)(1)(B)",      "(a)(3)",    "(b)"],
  stopThrough:               ["(e)",       "(e)(1)",    "(b)(1)(L)",      ASSUMED,     ""],
  stopSameSide:              ["(b)(2)",    "(b)(2)(B)", "(a)(2)(B)",      ASSUMED,     "(b)(2)(B)"],
  stopSameSideCustomer:      ["(b)(2)",    "(b)(2)(A)", "(a)(2)(A)",      "(b)(3)(B)", "(b)(2)(A)"],
  stopAon:                   ["(b)(3)",    "",          "",               "",          ""],
  stopSbbo:                  ["",          "",          "",               ASSUMED,     "(b)(1)(B)"],
  stopSbboCustomer:          ["",          "",          "",               ".07",       "(b)(1)(A)"],
  stopOppositeSbbo:          ["",          "",          "",               ".07",       "(b)(3)(B)"],
  stopOppositeCustomer:      ["",          "",          "",               ".07",       "(b)(3)(A)"],
  customerCrossIncrement:    ["",          "",          "",               ".08",       ""],
  customerCrossMarket:       ["(f)(1)",    "(f)(1)",    "(c)(1)",         ".08",       "(f)(1)"],
  customerCrossLeg:          ["",          "",          "",               ".08",       "(f)(1)"],
  customerCrossBook:         ["(f)(1)",    "(f)(1)",    "(c)(1)",         ".08",       "(f)(2)"],
  customerCrossCustomer:     ["(f)(2)",    "(f)(2)",    "(c)(2)",         ".08",       "(f)(2)"],
  pairIsFirm:                ["(c)(4)",    "(c)(4)",    "(b)(1)(A)",      "(b)(1)(A)", "(c)(4)"],
  unknownAuction:            ["(c)(5)",    "(c)(5)",    "(b)(1)(E)",      "(b)(1)(C)", "(c)(5)"],
  responseIncrement:         ["(c)(5)(A)", "(c)(5)(A)", "(b)(1)(G)",      "(b)(1)(G)", "(c)(5)(A)"],
  responseSide:              ["(c)(5)(E)", "(c)(5)(E)", "(b)(1)(K)",      ASSUMED,     "(c)(5)(E)"],
  responseMtp:               ["(c)(5)(F)", "(c)(5)(F)", "(b)(1)(M)",      ASSUMED,     "(c)(5)(F)"],
  responseTif:               ["(c)(5)(G)", "(c)(5)(G)", "(b)(1)(K)",      ASSUMED,     "(c)(5)(G)"],
  ownAuction:                ["",          "(c)(5)",    "(b)(1)(E)",      "",          "(c)(5)"],
  noAgents:                  ["(c)(5)",    "(c)(5)",    "(b)(1)(E)",      "",          "(c)(5)"],
  responder:                 ["",          "",          "",               "(b)(1)(D)", ""],
  represents:                ["",          "",          "",               "(b)(1)(E)", ""],
  responseSize:              ["",          "",          "",               "(b)(1)(H)", ""],
  responseFixed:             ["",          "",          "",               "(b)(1)(I)", ""],
};

/** Nothing for a refusal that no rule text gives, such as an unknown id. */
export function citeRefusal(text: Text, refusal: keyof typeof Refusal): string | undefined {
  return citeIfStated(REFUSALS[refusal], text);
}
