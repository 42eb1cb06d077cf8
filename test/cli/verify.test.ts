import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { batchLine, endLine, firstHash, headerLine, nextHash } from "../../src/journal/format.ts";
import { betterfill, LISTING, parseLines, SYMBOL, scratch, serve } from "./program.ts";

/** The export of a series in which a firm has traded 5 at 1.05, and the registry's. */
async function exported() {
  const server = await serve(scratch());
  await server.call("/v1/commands", LISTING);
  const { key } = await server.call("/v1/keys", { firm: "A" });
  const order = { type: "order", symbol: SYMBOL, qty: 5, price: "1.05", capacity: "firm" };
  for (const side of ["buy", "sell"]) await server.call("/v1/commands", { ...order, id: side, side }, key);
  return Promise.all([`/v1/instruments/${SYMBOL}/journal`, "/v1/registry"].map((path) => server.call(path)));
}

/** The export with a new chain over its entries, as a forger would make, or an older engine would have. */
function rechained(text, of = SYMBOL) {
  const bodies = parseLines(text).flatMap(({ entries }) => (entries ? [JSON.stringify(entries)] : []));
  let hash = firstHash(of);
  const lines = bodies.map((body, i) => {
    hash = nextHash(hash, body);
    return batchLine(i + 1, hash, body);
  });
  return headerLine(of) + lines.join("") + endLine(bodies.length, hash);
}

test("verify passes true exports, and finds a changed, cut or rewritten one", async () => {
  const [journal, registry] = await exported();
  const { hash } = parseLines(journal).at(-1);
  const file = join(scratch(), "journal.jsonl");
  const verify = (text, ...args) => {
    writeFileSync(file, text);
    return betterfill(["verify", file, ...args]);
  };
  const fault = (pattern) => ({ status: 1, stderr: expect.stringMatching(pattern) });

  const passed = betterfill(["verify", "-", "--hash", hash], journal + registry);
  expect(passed.stdout).toContain(`0 differences\n  last hash ${hash}\nregistry: the hash chain holds\n`);
  expect(passed.status).toBe(0);

  const changed = journal.replace('"step":"proRata"', '"step":"customer"');
  const line = changed.split("\n").findIndex((text) => text.includes('"step":"customer"')) + 1;
  expect(verify(changed)).toMatchObject(fault(`journal.jsonl: line ${line}: hash`));
  expect(verify(journal.replace(/.*\n$/, ""))).toMatchObject(fault(/cut short/));
  expect(verify("")).toMatchObject(fault(/journal.jsonl: line 1/));

  const forged = verify(rechained(changed));
  expect(forged).toMatchObject(fault(/1 difference from today's rules/));
  expect(forged.stdout).toMatch(
    /stored: trade 5 at 1\.05.*Priority Customer.*\n {2}today: {2}trade 5 at 1\.05.*pro-rata/,
  );
  expect(parseLines(verify(rechained(changed), "--json").stdout)).toMatchObject([{ line }, { differences: 1 }]);

  const renamed = rechained(journal.replaceAll('"firm":"A"', '"firm":"B"'));
  expect(verify(renamed).status).toBe(0);
  expect(verify(renamed, "--hash", hash)).toMatchObject(fault(/no export ends with the hash/));
});

test("verify counts a registry's placements, and refuses one that no listing could have given", async () => {
  const server = await serve(scratch());
  const [second, february] = [SYMBOL.replace("50", "55"), SYMBOL.replace("270115", "270219")];
  await server.call("/v1/commands", [
    { type: "class", name: "XYZ", placement: "expiry" },
    { type: "list", symbols: [SYMBOL, second, february] },
  ]);
  const { key } = await server.call("/v1/keys", { firm: "A" });
  const spread = `B1.${SYMBOL}_S1.${second}`;
  const order = { type: "order", symbol: spread, id: "a", side: "buy", qty: 1, price: "0.50", capacity: "firm" };
  await server.call("/v1/commands", order, key);
  const registry = await server.call("/v1/registry");
  expect(betterfill(["verify", "-"], registry).stdout).toContain("4 instruments placed in 2 shared objects");

  const placed = (symbol, host = "XYZ:XYZ270115") => `"symbol":"${symbol}","host":"${host}"`;
  for (const [from, to, cause] of [
    [placed(second), placed(SYMBOL), "it is in XYZ:XYZ270115 already"],
    [placed(second), placed(SYMBOL.replace("50", "60")), "it is not listed in class XYZ"],
    [placed(second), placed(second, "XYZ:XYZ270219"), "that object is for another class or expiry"],
    [placed(spread), placed(spread, "XYZ:XYZ270219"), "its legs are not all there"],
    [placed(spread), placed("B1.nonsense"), "B1.nonsense"],
  ]) {
    const refused = betterfill(["verify", "-"], rechained(registry.replace(from, to), "registry"));
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
  }
});
