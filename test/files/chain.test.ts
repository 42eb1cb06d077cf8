import { describe, expect, test } from "vitest";
import { readChain } from "../../src/scenario/chain.ts";

const read = (file, options = {}) => readChain([Buffer.from(file)], options);

const HEADER =
  "Expiration Date,Calls,Last Sale,Net,Bid,Ask,Volume,IV,Delta,Gamma,Open Interest,Strike,Puts,Last Sale,Net,Bid,Ask,Volume,IV,Delta,Gamma,Open Interest";
const ROWS = `Fri Jan 15 2027,ABC270115C00050000,1251,0.5,1250.5,1252,7,0.2,0.9,0,11,50.00,ABC270115P00050000,0,0,0,0.05,0,0.3,-0.1,0,4
Fri Jan 22 2027,ABCW270122C00052500,2,-0.1,1.9,2.15,3,0.2,0.5,0,5,52.50,ABCW270122P00052500,0,0,0,0,0,0,0,0,0
`;
const TABLE = `${HEADER}\n${ROWS}`;
const NEWER = `\nAbc Index,Last: 1300.25,Change:  -1.5\n"Date: January 4, 2027, 3:15 PM EST",Bid: 1300,Ask: 1301,Size: 1*1,Volume: 1,234,567\n${TABLE}`;
const OLDER = `^ABC (Abc Index),1300.25,-1.5\nJan 04 2027 @ 15:15 ET,Bid,1300,Ask,1301,Size,1x1,Vol,\n${TABLE}`
  .replaceAll("Volume", "Vol")
  .replace(/Fri Jan (\d+) 2027/g, "01/$1/2027");

const COMMANDS = [
  { type: "class", name: "ABC", roots: ["ABC", "ABCW"] },
  { type: "list", symbols: ["ABC270115C00050000", "ABC270115P00050000", "ABCW270122C00052500", "ABCW270122P00052500"] },
  { type: "away", symbol: "ABC270115C00050000", bid: "1250.50", ask: "1252.00" },
  { type: "away", symbol: "ABC270115P00050000", ask: "0.05" },
  { type: "away", symbol: "ABCW270122C00052500", bid: "1.90", ask: "2.15" },
];

describe.each([
  ["the newer layout", NEWER],
  ["the older layout", OLDER],
])("Cboe's quote table in %s", (_, text) => {
  const european = text.replaceAll(",", ";").replaceAll(".", ",");
  test.each([
    ["as downloaded", text],
    ["with semicolons and decimal commas", european],
    ["with thousands separators", european.replace("1250,5", "1.250,50").replace("1252", "1.252")],
    ["with tabs, in UTF-16", Buffer.from(`\ufeff${text.replaceAll(",", "\t")}`, "utf16le")],
    ["with other date spellings", text.replace(/^(Fri Jan |01\/)(\d+).2027/gm, "$2.01.27")],
    ["with more title rows", `sep=,\nSaved on Monday,,,\n,,,\n${text}`],
    ["with no title rows", text.slice(text.indexOf("Expiration"))],
    ["with Windows line ends and empty rows", `${text},,,,\n\n`.replaceAll("\n", "\r\n")],
    ["with repeated names made unique", text.replace(/(Puts.*)Bid,Ask/, "$1Bid.1,Ask.1")],
    ["joined to itself", text + text.slice(text.indexOf("Expiration"))],
  ])("gives one class, its series and their quotes, with no sizes, %s", async (_, file) => {
    expect(await read(file)).toEqual(COMMANDS);
  });
});

test("a plain table gives a class for each underlying, and the sizes that it has", async () => {
  const file = "Ask;Symbol;Bid;Bid Size;Ask Size\n1,1;.abc270115c50;1,05;7;9\nn/a;O:DEF270115P00007500;0,2;3;\n";
  expect(await read(file)).toEqual([
    { type: "class", name: "ABC", roots: ["ABC"] },
    { type: "class", name: "DEF", roots: ["DEF"] },
    { type: "list", symbols: ["ABC270115C00050000", "DEF270115P00007500"] },
    { type: "away", symbol: "ABC270115C00050000", bid: "1.05", bidQty: 7, ask: "1.10", askQty: 9 },
    { type: "away", symbol: "DEF270115P00007500", bid: "0.20", bidQty: 3 },
  ]);
});

test("the options name the class, its further roots and its settings", async () => {
  const [first] = await read(NEWER, { class: "idx", roots: ["ABCQ"], increment: "standard", rulebook: "edgx" });
  const settings = { name: "IDX", roots: ["ABC", "ABCW", "ABCQ"], increment: "standard", rulebook: "edgx" };
  expect(first).toEqual({ type: "class", ...settings });
});

test("a list holds at most 500 symbols", async () => {
  const rows = Array.from({ length: 1001 }, (_, i) => `.ABC270115C${i + 1},1,2\n`);
  const lists = (await read(`symbol,bid,ask\n${rows.join("")}`)).filter((each) => each.type === "list");
  expect(lists.map((each) => each.symbols.length)).toEqual([500, 500, 1]);
});

test.each([
  [TABLE.replace("ABC270115P", "ABC271315P"), /^line 2: Puts: "ABC271315P00050000" has an impossible date/],
  [TABLE.replace("2.15", "2-Feb"), /^line 3: ask: "2-Feb" is not an amount/],
  [TABLE.replace("1.9", "-1.9"), /^line 3: bid: "-1.9" is not an amount of zero or more/],
  [TABLE.slice(0, -11), /^line 3: has 17 cells, but the header has 22/],
  [`${TABLE}${ROWS.replace("1252", "1253")}`, /^line 4: ABC270115C00050000 has another quote on line 2/],
  ["symbol;bid;ask\n.ABC270115C50;1,050;2", /^line 2: bid: "1,050" could be 1050 or 1.05/],
  [ROWS, /^line 1: has data, but no header stands above it/],
  [HEADER, /^line 1: the file ends with no series in it/],
  ["", /^line 1: the file ends with no series in it/],
])("fault %# in a chain is named with its line and cause", async (file, message) => {
  await expect(read(file)).rejects.toThrow(message);
});

describe("placement", () => {
  const rows = (root, count) => Array.from({ length: count }, (_, i) => `.${root}270115C${i + 1},1,2\n`).join("");
  async function placed(body, options = {}) {
    const told = [];
    const commands = await read(`symbol,bid,ask\n${body}`, { ...options, onLargeClass: (...args) => told.push(args) });
    return {
      told,
      classes: commands.filter(({ type }) => type === "class").map((each) => [each.name, each.placement]),
    };
  }

  test("only a class of more than 500 series gets expiry, counted over its roots and without repeats", async () => {
    expect(await placed(rows("ABC", 500) + rows("ABC", 9) + rows("SPX", 250) + rows("SPXW", 251))).toEqual({
      classes: [
        ["ABC", undefined],
        ["SPX", "expiry"],
      ],
      told: [["SPX", 501]],
    });
  });

  test("a class that is named for several underlyings counts them all", async () => {
    expect(await placed(rows("ABC", 300) + rows("DEF", 300), { class: "all" })).toEqual({
      classes: [["ALL", "expiry"]],
      told: [["ALL", 600]],
    });
  });

  test.each(["series", "expiry", "class"])("%s, if it is given, goes to every class", async (placement) => {
    expect(await placed(rows("ABC", 1) + rows("DEF", 501), { placement })).toEqual({
      classes: [
        ["ABC", placement],
        ["DEF", placement],
      ],
      told: [],
    });
  });
});
