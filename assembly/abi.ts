// The numbers that the core and its host share. This file is both AssemblyScript and TypeScript.
// Where a member's name is a public word (a step, a reason, a rejection's code), the host reads the name back.

/** A command or an event is a record of eight 32-bit words. The first holds its type and its flags. */
export const RECORD_WORDS = 8;
export const TYPE_MASK = 31;

export const NO_PRICE = -0x7fffffff;
/** Keys and firms are numbered from 1. */
export const NOBODY = 0;
/** In `represents`: an order that is not, or no longer, on the book. */
export const GONE = -1;
/** A quote's bid has the quote's key, and its ask has this added. */
export const ASK_KEY = 1 << 30;

/** Commands. `records.ts` names their words. */
export enum Op {
  order,
  cancel,
  modify,
  quote,
  cross,
  contra,
  response,
  massCancel,
  away,
  phase,
  abandon,
  /** Does nothing but let resting orders trade that a change of settings has freed. */
  recheck,
  // These two come last, because they leave the book alone and so nothing follows them.
  reauction,
  unbind,
}

/** Events, with the words after the first. */
export enum Out {
  /** key, firm, price, qty, display, preferred or represents, auction */
  accepted,
  /** key, refusal, three numbers that failed, auction */
  refused,
  /** key, price, open, displayed, key whose place it takes */
  booked,
  /** key, price, total, open */
  modified,
  /** key, qty, open, reason */
  cancelled,
  /** taker's key, maker's key, price, qty, step, auction */
  trade,
  /** bid, ask, unused, bid size (two words), ask size (two words) */
  bbo,
  /** firm, qty; comes before its auction's `terms` */
  priority,
  /** key, auction, stop, qty, Initial NBB, Initial NBO, our own opposite price */
  terms,
  /** auction, price, step + 256 × (percent + 256 × marks), balance, qty, of (two words); rivals in place of flags */
  allocation,
  /** auction, ending, key that ended it */
  ended,
  /** key, price, qty */
  routed,
  /** key, stop; the contras stay bound for routed contracts, with nothing to auction yet */
  bound,
  away,
  /** phase */
  phase,
  /** key, price, total, open, displayed */
  order,
  /** price, unused, unused, size (two words) */
  level,
}

export enum Flag {
  sell = 1 << 5,
  customer = 1 << 6,
  marketMaker = 1 << 7,
  /** The firm holds an appointment in the class. */
  appointed = 1 << 8,
  /** Never rests. A price beside it is the most that the order may pay. */
  market = 1 << 9,
  gtc = 1 << 10,
  ioc = 1 << 11,
  fok = 1 << 12,
  aon = 1 << 13,
  postOnly = 1 << 14,
  iso = 1 << 15,
  quote = 1 << 16,
  agency = 1 << 17,
  contra = 1 << 18,
  response = 1 << 19,
  autoMatch = 1 << 20,
  lastPriority = 1 << 21,
  /** On an Agency Order: it has routed contracts and has no auction, so it lives on with nothing open. */
  sweep = 1 << 22,
  retain = 1 << 23,
  /** A contra from another firm than the initiator. */
  solicited = 1 << 24,
  /** A booked order for which its agent has responded. */
  represented = 1 << 25,
  /** On `modified`. */
  keepsPriority = 1 << 26,
  /** On `terms`: a customer was at a leg's BBO. */
  marked = 1 << 27,
}

export const MTP_SHIFT = 28;
export const MTP_MASK = 7 << MTP_SHIFT;

export enum Mtp {
  none,
  cancelNewest,
  cancelOldest,
  cancelBoth,
  cancelSmallest,
  decrement,
}

/** Flags of `bbo` and `away` records. */
export enum Top {
  bidCustomer = 1 << 5,
  askCustomer = 1 << 6,
  /** A customer is at the best bid or offer of some leg. */
  legCustomer = 1 << 7,
  /** A customer's leg order has just improved or joined that side of the SBBO. */
  bidByCustomer = 1 << 8,
  askByCustomer = 1 << 9,
}

/** The trading phases come first. */
export enum Phase {
  regular,
  global,
  curb,
  preOpen,
  halted,
  closed,
}

export enum Step {
  /** Not a trade: match trade prevention cancels these contracts. */
  prevented,
  pmm,
  dpm,
  lmm,
  smallOrder,
  customer,
  priceTime,
  proRata,
  reserve,
  aon,
  autoMatch,
  initiatorShare,
  priorityOrder,
  unchanged,
  initiatorBalance,
  midpoint,
  lockedCustomer,
  leftover,
  sweep,
  customerCross,
}

/** What an `allocation` says of its step, for the paragraph that it cites and for its explanation. */
export enum Mark {
  /** The initiator's final price. */
  final = 1 << 0,
  /** The midpoint of a marketable order: 6.74A(b)(3)(D). */
  marketable = 1 << 1,
  /** Our own offer as the auction began: 6.74A(b)(3)(H). */
  unimproved = 1 << 2,
  // At most one of the rest says that only some of the interest at the price shares in the step.
  lockedResponses = 1 << 3,
  responses = 1 << 4,
  laterOrders = 1 << 5,
  initiatingFirm = 1 << 6,
}

/** A class's entitlements are their `Step` numbers, this many bits each, the first lowest. */
export const ENTITLEMENT_BITS = 3;

export enum Reason {
  none,
  requested,
  massCancel,
  unfilled,
  awayMarket,
  mtp,
  replaced,
  modified,
  expired,
  auctionEnded,
  halt,
  represented,
  priceCheck,
  appointmentEnded,
  legUnavailable,
}

export enum Ending {
  none,
  timer,
  close,
  halt,
  /** A halt that was acknowledged while the instrument was down. Nothing may trade after that, whatever the rulebook. */
  lateHalt,
  legUnavailable,
  customerOrder,
  otherOrder,
  marketableOrder,
  improvingOrder,
  quoteLock,
  legOrder,
  legCustomer,
  legOpposite,
}

/** A class's own switches. */
export enum Option {
  complex = 1 << 0,
  proRata = 1 << 1,
  customerOverlay = 1 << 2,
  auctions = 1 << 3,
  customerCross = 1 << 4,
  priorityOrders = 1 << 5,
  /** Every route is filled at once, so nothing comes back. */
  simulatedRoutes = 1 << 6,
}

/** The ways in which rulebooks differ. `src/engine/rulebooks.ts` explains each and says who has it. */
export enum Rule {
  pennyWideTest = 1 << 0,
  joinNeedsOverlay = 1 << 1,
  anyoneMayJoin = 1 << 2,
  aon = 1 << 3,
  iso = 1 << 4,
  sweep = 1 << 5,
  sweepWhenCrossed = 1 << 6,
  makerContra = 1 << 7,
  ownMakerContra = 1 << 8,
  threeQuoters = 1 << 9,
  oneAtATime = 1 << 10,
  derivedStop = 1 << 11,
  retain = 1 << 12,
  standardCrossIncrement = 1 << 13,
  lockedCrossIsAuctioned = 1 << 14,
  initiatorMayRespond = 1 << 15,
  makersAndAgentsRespond = 1 << 16,
  fixedResponses = 1 << 17,
  unrelatedOrders = 1 << 18,
  haltExecutes = 1 << 19,
  alwaysProRata = 1 << 20,
  byPiece = 1 << 21,
  piecesAreRivals = 1 << 22,
  singleShareOfInitial = 1 << 23,
  matchShareOfInitial = 1 << 24,
  oneContract = 1 << 25,
  unchangedFirst = 1 << 26,
  lockedCustomer = 1 << 27,
  syntheticStopTests = 1 << 28,
  halfWithNoRival = 1 << 29,
  anyLegBarsCross = 1 << 30,
}

/** Why a command is rejected. `src/engine/refusals.ts` says what the numbers of each are. */
export enum Refusal {
  none,
  phase,
  increment,
  postOnly,
  reserveAon,
  complexOrderType,
  unknownOrder,
  modifyQuote,
  pairIsFirm,
  notAppointed,
  crossedQuote,
  crossPhase,
  notEligible,
  sizeLimits,
  customerCrossSize,
  contraCount,
  contraSize,
  marketMakerContra,
  solicitedMaker,
  crossIncrement,
  postOnlyCross,
  crossedNbbo,
  tooFewQuoters,
  overlap,
  lastPriorityWithAutoMatch,
  limitWithoutAutoMatch,
  noStop,
  noDerivedStop,
  noSweep,
  sweepCustomers,
  sweepSize,
  noRetain,
  retainIncrement,
  stopLimit,
  stopLimitSmall,
  stopSmall,
  stopNbbo,
  stopThrough,
  stopSameSide,
  stopSameSideCustomer,
  stopAon,
  stopSbbo,
  stopSbboCustomer,
  stopOppositeSbbo,
  stopOppositeCustomer,
  customerCrossIncrement,
  customerCrossMarket,
  customerCrossBook,
  customerCrossLeg,
  customerCrossCustomer,
  unknownAuction,
  responseSide,
  responseIncrement,
  responseTif,
  responseMtp,
  ownAuction,
  responder,
  responseSize,
  represents,
  noAgents,
  responseFixed,
}
