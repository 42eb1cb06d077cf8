import { describe, expect, test } from "vitest";
import { parseScenario, readScenario } from "../../src/scenario/read.ts";

const symbol = "XYZ270115C00050000";
const COMMANDS = [
  { type: "class", name: "XYZ", aim: { periodMs: 200 }, overlays: ["customer", "dpm"] },
  { type: "list", symbols: [symbol, "XYZ270115P00050000"] },
  {
    type: "order",
    at: 1000,
    symbol,
    firm: "Zoë",
    id: '{a"}',
    side: "sell",
    qty: 1200,
    capacity: "marketMaker",
    price: "1.05",
    postOnly: true,
  },
  {
    type: "cross",
    symbol,
    firm: "B",
    id: "007",
    side: "buy",
    qty: 10,
    capacity: "customer",
    stop: "1050.50",
    contras: [{ id: "c", qty: 10, capacity: "firm" }],
  },
];
const JSONL = `${COMMANDS.map((command) => JSON.stringify(command)).join("\n")}\n`;
const CSV = `type,at,name,aim.periodMs,overlays,symbols,symbol,firm,id,side,qty,capacity,price,postOnly,stop,contras[0].id,contras[0].qty,contras[0].capacity
class,,XYZ,200,customer dpm,,,,,,,,,,,,,
list,,,,,XYZ   270115C00050000 .XYZ270115P50,,,,,,,,,,,,
order,1000,,,,,${symbol},Zoë,"{a""}",sell,1200,marketMaker,1.05,TRUE,,,,
cross,,,,,,${symbol},B,007,buy,10,customer,,,1050.5,c,10,firm
`;

const utf16 = (text) => Buffer.from(text, "utf16le");

async function read(file, size = 65536) {
  const bytes = Buffer.from(file);
  const chunks = [];
  for (let i = 0; i < bytes.length; i += size) chunks.push(bytes.subarray(i, i + size));
  const lines = [];
  for await (const line of readScenario(chunks)) lines.push(line);
  return lines;
}

describe.each([
  ["JSON Lines", JSONL],
  ["a JSON array on one line", JSON.stringify(COMMANDS)],
  ["an indented JSON array", JSON.stringify(COMMANDS, null, 2)],
  ["objects as jq prints them", COMMANDS.map((command) => JSON.stringify(command, null, 2)).join("\n")],
  ["CSV", CSV],
])("%s", (_, text) => {
  test.each([
    ["as it is", text],
    ["with Windows line ends", text.replaceAll("\n", "\r\n")],
    ["with old Mac line ends", text.replaceAll("\n", "\r")],
    ["with blank lines", `\n \n${text.replaceAll("\n", "\n\n")}`],
    ["with comments", `# first\n${text}\n# last`],
    ["with a byte-order mark", `\ufeff${text}`],
    ["in UTF-16", utf16(`\ufeff${text}`)],
    ["in UTF-16 with no mark", utf16(text)],
    ["in big-endian UTF-16", utf16(`\ufeff${text}`).swap16()],
    [
      "with keywords in other letter case",
      text.replace("sell", "SELL").replace("cross", "Cross").replace("marketMaker", "MARKET_MAKER"),
    ],
  ])("gives the same commands %s, however it is cut into chunks", async (_, file) => {
    for (const size of [1, 7, 65536]) expect((await read(file, size)).map((each) => each.command)).toEqual(COMMANDS);
  });
});

test.each([
  ["numbers for prices", JSONL.replace('"1.05"', "1.05")],
  ["semicolons and decimal commas", CSV.replaceAll(",", ";").replace("1.05", "1,05").replace("1050.5", "1.050,50")],
  ["tabs", CSV.replaceAll(",", "\t")],
  ["title rows and empty rows", `sep=,\nMy test,,\n,,\n${CSV},,,,\n`],
  ["a header in other words", CSV.replace("postOnly", "Post Only").replace("contras[0].qty", "Contras.0.QTY")],
  [
    "cells as a spreadsheet shows them",
    CSV.replace("1050.5", '"$1,050.50"').replace("1200", "1200.0").replace("007", '="007"'),
  ],
  [
    "JSON in a cell over two lines",
    CSV.replace(/,contras.*/, ",contras")
      .replace(/,,\n/g, "\n")
      .replace("c,10,firm", '"[{""id"":""c"",\n""qty"":10,""capacity"":""firm""}]"'),
  ],
])("a scenario with %s gives the same commands", (_, text) => {
  expect(parseScenario(text).map((each) => each.command)).toEqual(COMMANDS);
});

test("a Windows line end cut between two chunks counts as one", async () => {
  expect((await read(JSONL.replaceAll("\n", "\r\n\r\n"), 1)).map((each) => each.line)).toEqual([1, 3, 5, 7]);
});

test("an empty file has no commands", async () => {
  expect(await read("")).toEqual([]);
});

test.each([
  [JSONL.replace("1200", "0"), /^line 3: qty: must be at least 1/],
  [JSONL.replace('"price"', '"prise"'), /^line 3: prise: unknown field; did you mean "price"/],
  [JSONL.replace('"sell"', "sell"), /^line 3: is not valid JSON/],
  [`${JSONL}null`, /^line 5: a command must be an object/],
  [`hello\n${JSONL}`, /^line 1: expected a JSON command/],
  [JSON.stringify(COMMANDS, null, 1).replace("XYZ270115P", "X?"), /^line 13: symbols\[1\]/],
  [JSON.stringify(COMMANDS).slice(0, -1), /^line 1: the array that starts here never ends/],
  ['[\n{"type":\n', /^line 2: the command that starts here never ends/],
  ["[\n7]", /^line 2: a command must be an object/],
  [CSV.replace("side", "sides"), /^line 1: "sides": unknown field; did you mean "side"/],
  [CSV.replace("name", "__proto__.x"), /^line 1: "__proto__.x": unknown field/],
  [CSV.replace("c,10,firm", "c,10,firm,x"), /^line 5: has 19 cells, but the header has 18/],
  [CSV.replace("c,10,firm", "c"), /^line 5: has 16 cells/],
  [CSV.replace("B,", '"B,'), /^line 5: has a quotation mark that does not close/],
  [CSV.replace("1.05", '"1,050"'), /^line 4: price: "1,050" could be 1050 or 1.05/],
  [CSV.replace("1000", "1E+03"), /^line 4: at: must be a/],
  [CSV.replace("stop", "qty"), /^line 5: qty: is given in two columns/],
  [CSV.slice(CSV.indexOf("\n")), /^line 2: has data, but no header/],
  [Buffer.from(JSONL, "latin1"), /^line 3: has characters that are not UTF-8/],
  ["PK\x03\x04....", /^line 1: the file is a workbook/],
])("fault %# is named with its line and cause", async (file, message) => {
  await expect(read(file)).rejects.toThrow(message);
});

test("the commands before a fault come first, also from the same chunk", async () => {
  const seen = [];
  const reading = (async () => {
    for await (const { line } of readScenario([Buffer.from(`${JSONL}oops\n`)])) seen.push(line);
  })();
  await expect(reading).rejects.toMatchObject({ line: 5 });
  expect(seen).toEqual([1, 2, 3, 4]);
});

test("a message never carries a file's control characters", async () => {
  await expect(read('{"type":\x1b[31m}')).rejects.toThrow(/^[ -~]+$/);
});

test("a long JSON array on one line gives commands before the line has been read", async () => {
  const commands = Array.from({ length: 1000 }, () => COMMANDS).flat();
  const bytes = Buffer.from(JSON.stringify(commands));
  let offset = 0;
  function* chunks() {
    for (; offset < bytes.length; offset += 9973) yield bytes.subarray(offset, offset + 9973);
  }
  const seen = [];
  for await (const each of readScenario(chunks())) seen.push({ ...each, offset });
  expect(seen.map((each) => each.command)).toEqual(commands);
  expect(seen[0].offset).toBeLessThan(bytes.length / 2);
  expect(seen.at(-1).line).toBe(1);
});
