import { describe, expect, test } from "vitest";
import { readChain } from "../../src/scenario/chain.ts";

async function read(file, options = {}) {
  const notes = [];
  const text = typeof file === "string" ? file : JSON.stringify(file);
  const commands = await readChain([Buffer.from(text)], { ...options, onNote: (note) => notes.push(note) });
  return { commands, notes };
}

const [CALL, PUT] = ["ABC270115C00052500", "ABC270115P00052500"];
const CLASS = { type: "class", name: "ABC", roots: ["ABC"] };
const chain = (call, put) => [
  CLASS,
  { type: "list", symbols: [CALL, PUT] },
  { type: "away", symbol: CALL, bid: "1.00", ask: "1.10", ...call },
  { type: "away", symbol: PUT, bid: "2.00", ask: "2.10", ...put },
];
const PRICES = chain();
const SIZED = chain({ bidQty: 12, askQty: 1200 }, { bidQty: 7, askQty: 8 });

/** A header, and a row each for the call and the put, which have `SYMBOL`, `TYPE`, `BID` and so on filled in. */
function long(header, row) {
  const filled = (values) => row.replace(/SYMBOL|TYPE|RIGHT|BSIZE|ASIZE|BID|ASK/g, (name) => values[name]);
  const call = { SYMBOL: CALL, TYPE: "call", RIGHT: "C", BID: "1.00", ASK: "1.1", BSIZE: "12", ASIZE: "1200" };
  const put = { SYMBOL: PUT, TYPE: "put", RIGHT: "P", BID: "2", ASK: "2.10", BSIZE: "7", ASIZE: "8" };
  return `${header}\n${filled(call)}\n${filled(put)}\n`;
}
const terms = (expiry) => long("underlying,expiration,strike,type,bid,ask", `ABC,${expiry},52.5,TYPE,BID,ASK`);

describe("the symbol column is found by its cells", () => {
  test.each([
    ["any name", long("Thing,Bid,Ask", "SYMBOL,BID,ASK")],
    ["no name", long(",Bid,Ask", "SYMBOL,BID,ASK")],
    ["a column named symbol that holds the underlying", long("symbol,bid,ask,contractID", "ABC,BID,ASK,SYMBOL")],
    ["a description before it", long("text,code,bid,ask", "ABCD Jan 14 2027 52.5 TYPE,SYMBOL,BID,ASK")],
    ["a broker's spelling", long("Symbol,Bid,Ask", "ABC 01/15/2027 52.50 RIGHT,BID,ASK")],
    ["Bloomberg's names", long("Ticker,PX_BID,PX_ASK", "ABC US 01/15/27 RIGHT52.5 Equity,BID,ASK")],
  ])("with %s", async (_, file) => {
    expect(await read(file)).toEqual({ commands: PRICES, notes: [] });
  });
});

test.each([
  "bid,bid_sz,ask,ask_sz",
  "bidPrice,bidSize,askPrice,askSize",
  "best_bid,best_bid_size,best_offer,best_offer_size",
  "bid_px,Bid Qty,ask_px,Ask Quantity",
  "BID,BS,ASK,AS",
  "bid_1545,bid_size_1545,ask_1545,ask_size_1545",
  "Bid ($),Bid (size),Ask ($),Ask (size)",
  "last_quote.bid,last_quote.bid_size,last_quote.ask,last_quote.ask_size",
])("quotes are read under the names %s", async (names) => {
  expect(await read(long(`symbol,${names}`, "SYMBOL,BID,BSIZE,ASK,ASIZE"))).toEqual({ commands: SIZED, notes: [] });
});

test("both sizes may share a cell, and a size may have a thousands separator", async () => {
  expect((await read(long("symbol,bid,ask,size", "SYMBOL,BID,ASK,BSIZE x ASIZE"))).commands).toEqual(SIZED);
  const grouped = `symbol,bid,bid size,ask,ask size\n${CALL},1,"1,000",2,"1,200"`;
  expect((await read(grouped)).commands[2]).toMatchObject({ bidQty: 1000, askQty: 1200 });
});

describe("a call and a put in one row", () => {
  test.each([
    ["the put's names marked", `code,bid,ask,code_put,bid_put,ask_put\n${CALL},1,1.1,${PUT},2,2.1`],
    ["both marked, in any order", `PAsk,Calls,CBid,PBid,Puts,CAsk\n2.1,${CALL},1,2,${PUT},1.1`],
    ["the names of a merge", `code_x,bid_x,ask_x,code_y,bid_y,ask_y\n${CALL},1,1.1,${PUT},2,2.1`],
    ["the symbols in the middle", `Bid,Ask,Calls,Strike,Puts,Bid,Ask\n1,1.1,${CALL},52.5,${PUT},2,2.1`],
    ["only the call's symbol", `symbol,Call Bid,Call Ask,Put Bid,Put Ask\n${CALL},1,1.1,2,2.1`],
    ["no symbols", "[EXPIRE_DATE], [C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK]\n2027-01-15, 1, 1.1, 52.5, 2, 2.1"],
  ])("with %s", async (_, file) => {
    expect(await read(file, { class: "abc" })).toEqual({ commands: PRICES, notes: [] });
  });

  test("with only their places to tell them apart, the calls are on the left unless the title says otherwise", async () => {
    const header = ",,BS,AS,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,BS,AS,,";
    const stock = "UNDERLYING\nLAST,BID,ASK\n51,50.9,51.1\n\n15 JAN 27  (22)  100";
    const row = ',,12,"1,200",1.00,P,1.10,C,15 JAN 27,52.5,2.00,C,2.10,P,7,8,,';
    expect(await read(`${stock}\n${header}\n${row}\n`, { class: "ABC" })).toEqual({
      commands: SIZED,
      notes: [
        "Read the first Bid and Ask as those of the calls, and the second as those of the puts.",
        "Left out 1 table with no symbols and no strikes (line 2).",
      ],
    });
    const mirrored = "Puts,,,,Calls,\nBid,Ask,Expiry,Strike,Bid,Ask\n2,2.1,2027-01-15,52.5,1,1.1";
    expect((await read(mirrored, { class: "ABC" })).commands.slice(2).reverse()).toEqual(PRICES.slice(2));
  });
});

describe("Cboe's layout of 2013 to 2017", () => {
  const head = "ABC (ABC CORP),51.20,+0.10,\nDec 02 2016 @ 12:00 ET,Bid,51.19,Ask,51.21,Size,1x1,Vol,1000,\n";
  const header = "Calls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,\n";
  const row = (exchange, call, put, [c, p] = "AM") =>
    `27 Jan 52.50 (ABC2715${c}52.5${exchange}),0,0,${call},0,7,27 Jan 52.50 (ABC2715${p}52.5${exchange}),0,0,${put},0,0,\n`;

  test("gives the composite quote, and says that it left out the single exchanges'", async () => {
    const rows = row("-E", "0.90,1.05", "1.90,2.20") + row("", "1.00,1.10", "2.00,2.10");
    expect(await read(head + header + rows)).toEqual({
      commands: PRICES,
      notes: ["Left out 2 quotes of a single exchange, and kept each series' best bid and ask (first at line 4)."],
    });
  });

  test("gives the best of the exchanges where there is no composite", async () => {
    const rows = row("-E", "1.00,1.20", "0.0,2.10") + row("-8", "0.90,1.10", "2.00,0.0");
    expect((await read(head + header + rows)).commands).toEqual(PRICES);
  });

  test("has L for December's calls and X for its puts", async () => {
    const { commands } = await read(header + row("", "1,2", "1,2", "LX"));
    expect(commands[1].symbols).toEqual(["ABC271215C00052500", "ABC271215P00052500"]);
  });
});

describe("JSON", () => {
  const cboe = (option, bid, ask, bid_size, ask_size) => ({ option, bid, bid_size, ask, ask_size, iv: 0.2 });
  const options = [cboe(CALL, 1, 1.1, 12, 1200), cboe(PUT, 2, 2.1, 7, 8)];
  const CBOE = { timestamp: "2026-12-01 15:00:00", data: { options, symbol: "ABC", bid: 51, ask: 51.1, bid_size: 1 } };
  const each = (record) =>
    options.map(({ option, bid, ask, bid_size, ask_size }) => record(option, bid, ask, bid_size, ask_size));
  const byDate = each((symbol, bid, ask, bidSize, askSize) => ({
    "2027-01-15:22": { 52.5: [{ symbol, bid, ask, bidSize, askSize, deliverables: [{ symbol: "ABC", units: 100 }] }] },
  }));

  test.each([
    ["Cboe's", CBOE],
    ["Cboe's, indented", JSON.stringify(CBOE, null, 2)],
    ["two documents joined", options.map((one) => JSON.stringify({ data: { options: [one] } })).join("")],
    ["a record a line", options.map((one) => JSON.stringify(one)).join("\n")],
    ["records by date and strike", { symbol: "ABC", callExpDateMap: byDate[0], putExpDateMap: byDate[1] }],
    [
      "records with their symbol and their quote in parts",
      {
        results: each((symbol, bid, ask, bid_size, ask_size) => ({
          details: { ticker: `O:${symbol}` },
          last_quote: { bid, ask, bid_size, ask_size },
        })),
      },
    ],
    [
      "records under their symbols",
      {
        snapshots: Object.fromEntries(each((symbol, bp, ap, bs, as) => [symbol, { latestQuote: { bp, ap, bs, as } }])),
      },
    ],
  ])("%s gives the series, and not the underlying's own quote", async (_, file) => {
    expect(await read(file)).toEqual({ commands: SIZED, notes: [] });
  });

  test("a record with no bid and no ask is listed", async () => {
    const { commands } = await read({
      calls: [{ contractSymbol: CALL, bid: 1, ask: 1.1 }],
      puts: [{ contractSymbol: PUT }],
    });
    expect(commands).toEqual(PRICES.slice(0, 3));
  });

  test.each(["null", "NaN"])("a bid of %s is no bid", async (none) => {
    const { commands } = await read(`// saved\n[{"option":"${CALL}","bid": ${none},"ask":1.1}]`);
    expect(commands[2]).toEqual({ type: "away", symbol: CALL, ask: "1.10" });
  });

  test("a row with its call's symbol in a link gives the put too", async () => {
    const row = { c_Bid: "1.00", c_Ask: "1.10", strike: "52.50", p_Bid: "2.00", p_Ask: "2.10" };
    const rows = [{ ...row, drillDownURL: "/option-chain/call-put-options/abc---270115c00052500" }];
    expect((await read({ data: { table: { rows } } })).commands).toEqual(PRICES);
  });

  test.each([
    [{ data: { options: [options[0], { ...options[1], bid: -1 }] } }, /^line 1: data.options\[1\].bid: "-1" is not an/],
    [{ options: [options[0], { bid: 1, ask: 2 }] }, /^line 1: options\[1\].option: "" is not an OSI symbol/],
    [JSON.stringify(CBOE).slice(0, -9), /^line 1: (is not valid JSON|the record that starts here never ends)/],
    [{ data: { options: [] } }, /^line 1: the JSON has no record with a series, a bid and an ask/],
    [{ type: "list", symbols: [CALL] }, /^line 1: is a command, not a chain/],
  ])("fault %# is named with its place", async (file, message) => {
    await expect(read(file)).rejects.toThrow(message);
  });
});

describe("a table with no symbols", () => {
  test.each([
    "2027-01-15",
    "20270115",
    "01/15/2027",
    "15/1/27",
    "15.01.2027",
    "15-Jan-27",
    "Fri Jan 15 2027",
    "2027-01-15T00:00:00Z",
    "46402",
    "1799971200",
  ])("takes the expiry %s", async (expiry) => {
    expect(await read(terms(expiry))).toEqual({ commands: PRICES, notes: [] });
  });

  test("takes its root from a column of roots, and its class from the underlying", async () => {
    const { commands } = await read(
      "underlying_symbol,root,expiration,strike,option_type,bid,ask\n^ABC,ABCW,2027-01-15,5.000,c,1,2",
    );
    expect(commands.slice(0, 2)).toEqual([
      { ...CLASS, roots: ["ABCW"] },
      { type: "list", symbols: ["ABCW270115C00005000"] },
    ]);
  });

  test("takes what it lacks from the options, and leaves out a line of text", async () => {
    const file = `${long("Strike,Bid,Ask,Type", "52.50,BID,ASK,TYPE")}"Downloaded on 01-04-2027"\n`;
    expect(await read(file, { class: "ABC", expiry: "2027-01-15" })).toEqual({
      commands: PRICES,
      notes: ["Left out 1 line of text with no series and no quote (line 4)."],
    });
  });

  // 8 January 2027 is a Friday and 1 August a Sunday. 2 March and 3 February are a Tuesday and a Wednesday.
  test.each([
    ["01/08/2027", {}, "270108", /with the month first/],
    ["08/01/2027", {}, "270108", /with the day first/],
    ["03/02/2027", { dateOrder: "dmy" }, "270203", /^$/],
  ])("reads %s by the day of the week or the option", async (expiry, options, date, note) => {
    const { commands, notes } = await read(terms(expiry), options);
    expect(commands[1].symbols[0]).toBe(`ABC${date}C00052500`);
    expect(notes.join()).toMatch(note);
  });
});

describe("downloads joined end to end", () => {
  const download = (...roots) =>
    `\nAbc Index,Last: 1300.25,Change:  -1.5\nDate: 4 January 2027, 3:15 PM EST,Bid: 1300,Ask: 1301,Size: 1*1,Volume: 1,234,567\nCalls,Bid,Ask,Strike,Puts,Bid,Ask\n${roots.map((root) => `${root}270115C00052500,1,1.1,52.5,${root}270115P00052500,2,2.1\n`).join("")}`;
  const classes = async (file) => (await read(file)).commands.filter(({ type }) => type === "class");

  test("keep their own classes, unless they share a root or an index", async () => {
    expect(await classes(download("ABCW") + download("SPXW") + download("ABC", "ABCW") + download("SPX"))).toEqual([
      { ...CLASS, roots: ["ABC", "ABCW"] },
      { type: "class", name: "SPX", roots: ["SPX", "SPXW"] },
    ]);
  });

  test("may differ in their columns, delimiters and decimal marks", async () => {
    const file = `symbol,bid,ask\n${CALL},1.00,1.10\n\ufeffPuts of ABC\nAsk;Bid;Name\n2,10;2,00;${PUT}\n`;
    expect(await read(file)).toEqual({ commands: PRICES, notes: [] });
  });

  test("give a series its last quote, and say so", async () => {
    expect(await read(download("ABC").replace("1,1.1", "3,4") + download("ABC"))).toEqual({
      commands: PRICES,
      notes: ["Left out an earlier table's quote for 1 series that a later table has too (line 10)."],
    });
  });

  test("do not hide a faulty last row among the next one's titles", async () => {
    await expect(read(`${download("ABC")}oops,1,2,55,oops,1,2\n${download("ABC")}`)).rejects.toThrow(
      /^line 6: Calls: "oops"/,
    );
  });
});

describe("nothing is lost or misread in silence", () => {
  test("a four-digit year is no part of the root, unless the root is named", async () => {
    const file = long("symbol,bid,ask", "ABC20270115RIGHT00052500,BID,ASK");
    expect(await read(file)).toEqual({
      commands: PRICES,
      notes: [expect.stringMatching(/^Read 2 symbols as having a four-digit year/)],
    });
    expect((await read(file, { roots: ["ABC20"] })).commands[0].roots).toEqual(["ABC20"]);
  });

  test("a size of zero takes its price away, unless the table has no other size", async () => {
    const header = "symbol,bid,bid_size,ask,ask_size";
    const some = await read(`${header}\n${CALL},1.00,0,1.10,5\n${PUT},0,0,2.10,5`);
    expect(some.commands[2]).toEqual({ type: "away", symbol: CALL, ask: "1.10", askQty: 5 });
    expect(some.notes).toEqual(["Left out 1 price with a size of zero, which means no quote (line 2)."]);
    expect(await read(long(header, "SYMBOL,BID,0,ASK,0"))).toEqual({
      commands: PRICES,
      notes: [expect.stringMatching(/^Left out the sizes of 4 prices, since every size in the table is zero/)],
    });
  });

  test.each([
    ["bid_depth,ask_depth", "BSIZE,ASIZE", /^Left out the columns bid_depth, ask_depth;/],
    ["size", "BSIZE", /^Left out the column size;/],
    ["bid_eod,ask_eod", "9,9.5", /^Left out the columns bid_eod, ask_eod;/],
    ["hedge", "ABC270115C00099000", /^Left out the column hedge;/],
    ["bid_exchange,underlying_ask,contractSize,Cap", "C,51.1,100,9", /^$/],
  ])("unread columns %s are named if they could matter", async (names, cells, note) => {
    const { commands, notes } = await read(long(`symbol,bid,ask,${names}`, `SYMBOL,BID,ASK,${cells}`));
    expect(commands).toEqual(PRICES);
    expect(notes.join()).toMatch(note);
  });

  test("a price that floating point has blurred is rounded to cents", async () => {
    expect(await read(`symbol,bid,ask\n${CALL},1,1.100000023841858\n${PUT},1.9999999999999998,2.1`)).toEqual({
      commands: PRICES,
      notes: [expect.stringMatching(/^Rounded 2 prices to cents/)],
    });
  });

  test("strikes that could be in thousandths are pointed out", async () => {
    const { notes } = await read(terms("2027-01-15").replaceAll("52.5", "52500"));
    expect(notes).toEqual([expect.stringMatching(/^Read strikes such as 52500 as dollars/)]);
  });
});

test.each([
  [long("symbol,bid,last", "SYMBOL,BID,ASK"), /^line 1: the header has no Ask column$/],
  [long("symbol,mark,last", "SYMBOL,BID,ASK"), /^line 1: the header has no Bid column and no Ask column$/],
  [`Calls,Bid,Ask,Puts,Bid\n${CALL},1,2,${PUT},1`, /^line 1: the header has no Ask column for the puts$/],
  [`Calls,Bid,Ask,Puts\n${CALL},1,2,${PUT}`, /no Bid column and no Ask column for the puts$/],
  [`Calls,Puts,Bid,Ask,Bid,Ask\n${CALL},${PUT},1,2,3,4`, /no Bid column and no Ask column for the calls$/],
  [`Bid,Ask,Puts,Bid,Ask,Calls\n1,2,${PUT},3,4,${CALL}`, /a Bid or an Ask with no Calls or Puts column before it/],
  [
    long("symbol,bid,ask,bid.1,ask.1", "SYMBOL,BID,ASK,3,4"),
    /two Bid or Ask columns, but only one column holds symbols/,
  ],
  [`Calls,c_bid,c_ask\n${PUT},1,2`, /^line 2: Calls: .* is a put, but its bid and ask are named for the other/],
  [long("strike,bid,ask,type", "50,BID,ASK,TYPE"), /no Underlying column \(or give --class\) and no Expiration column/],
  ["symbol,expiry,strike,bid,ask\nABC,2027-01-15,50,1,2", /^line 1: no column holds symbols .* no Type column/],
  [terms("03/02/2027"), /^line 1: expiration: "03\/02\/2027" could have the month or the day first/],
  [terms("27-01-15"), /^line 2: expiration: "27-01-15" is not a date/],
  [terms("2027-02-30"), /^line 2: expiration: .* February 2027 has no day 30/],
  [terms("2027-01-15").replace("put", "pot"), /^line 3: type: "pot" is neither call nor put/],
  [terms("2027-01-15").replace("52.5", "520000"), /^line 2: strike: "520000" is a strike above 99,999.999/],
  ["symbol,strike,bid,ask\nABC270115C52500,52.5,1,2", /^line 2: symbol: .* has its strike in thousandths/],
  ["name,bid,ask\nBRK.B270115C00500000,1,2", /^line 2: name: .* has a dot in its root/],
  [`symbol,bid,ask\n${CALL},1.123456789,2`, /^line 2: bid: "1.123456789" is not an amount/],
])("fault %# names the column", async (file, message) => {
  await expect(read(file)).rejects.toThrow(message);
});
