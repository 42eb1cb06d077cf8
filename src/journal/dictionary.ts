// The names and values that packed data spells with one byte. Stored bytes depend on each one's place: only add at the end.

const listed = (text: string): readonly string[] => text.trim().split(/\s+/);

/** At most 126. Any other name is spelt out. */
export const NAMES = listed(`
  symbol seq type at firm id side price qty open displayed kind reason inPlaceOf command events position
  bid bidQty ask askQty bidCustomer askCustomer capacity tif display postOnly aon iso preferred mtp account
  buy sell aggressor step rule auction initiator legs legMarkets quoters phase only sender code message
  keepsPriority stop contras limit autoMatch endsAt rulebook initial disseminated balance of percent rivals
  settings name roots allocation overlays increment mini smallOrderQty complexIncrement appointments role aim
  eligible complex periodMs priorityOrders customerCross initiatorPercent simulateRoutes priceChecks placement
  limits ordersPerFirm responsesPerFirm auctionsPerFirm all everyone feed firms batch active running links
  tradeId contraConsent
`);

/** At most 128. Any other text is spelt out. */
export const WORDS = listed(`
  order quote cross response modify cancel massCancel away phase accepted rejected booked modified cancelled trade bbo
  auctionTerms auctionStarted allocation auctionEnded configured sbbo buy sell agency contra
  customer professional firm brokerDealer marketMaker awayMarketMaker day gtc ioc fok quotes orders
  regular preOpen global curb halted closed requested unfilled awayMarket replaced expired timer
  priceTime proRata reserve autoMatch initiatorShare initiatorBalance cboe edgx penny mm series expiry class
`);
