import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { abort } from "./intercept.ts";
import { placed } from "./placed.ts";
import { call, send, sql } from "./venue.ts";

const REMEMBERED = 10_000;

const IDS = {
  counted: (i) => `o${i}`,
  // An odd factor gives each number another, in no order.
  random: (i) => (Math.imul(i + 1, 0x9e3779b1) >>> 0).toString(36),
};

const results = async (key, commands) => (await call(key, "POST", "/v1/commands?events=false", commands)).body.results;

/** Orders that finish at once, since nothing is there to trade with. Gives their results. */
async function finish(key, make, from, to, atOnce = 1000) {
  const all = [];
  for (let start = from; start < to; start += atOnce)
    all.push(
      ...(await results(
        key,
        Array.from({ length: Math.min(atOnce, to - start) }, (_, i) => make(start + i)),
      )),
    );
  return all;
}

describe("a firm's finished ids in an instrument", () => {
  test.each([
    ["expiry", "counted"],
    ["expiry", "random"],
    ["series", "random"],
  ])("under placement %s, %s, are remembered for exactly 10,000 more", async (placement, kind) => {
    const { A, B, symbol, symbols, host, hostName, order } = await placed(placement);
    const ioc = (i, more = {}) => order(IDS[kind](i), "buy", 1, "1.00", { tif: "ioc", ...more });
    let finished = 13_500;
    const first = await finish(A, ioc, 0, finished);
    expect(first.filter(({ status, repeat }) => status !== "accepted" || repeat)).toEqual([]);
    // The same ids are free in a neighbour and to another firm, and push none of these out.
    const others = [
      ...(await finish(A, (i) => ioc(i, { symbol: symbols[1] }), 13_000, 13_500)),
      ...(await finish(B, ioc, 13_000, 13_500)),
    ];
    expect(others.filter(({ status, repeat }) => status !== "accepted" || repeat)).toEqual([]);
    expect((await sql(host(), "SELECT count(*) AS pages FROM ids"))[0].pages).toBeGreaterThan(1);

    for (const damage of [undefined, "SELECT 1", "DELETE FROM snapshot", "SELECT 1"]) {
      if (damage) {
        await sql(host(), damage);
        await abort(env.SERIES, hostName(symbol));
      }
      const oldest = finished - REMEMBERED;
      const kept = [oldest, oldest + 1, 4999, 5000, 8765, 12_999, 13_499];
      expect(
        await results(
          A,
          kept.map((i) => ioc(i)),
        ),
      ).toEqual(kept.map((i) => ({ ...first[i], repeat: true })));
      const reused = await results(
        A,
        kept.map((i) => ioc(i, { qty: 2 })),
      );
      expect(reused.map(({ code }) => code)).toEqual(kept.map(() => "duplicateId"));
      // It is new again, and by finishing it pushes out the oldest.
      const [afresh] = await results(A, [ioc(oldest - 1)]);
      expect([afresh.status, afresh.repeat]).toEqual(["accepted", undefined]);
      expect(await results(A, [ioc(oldest - 1)])).toEqual([{ ...afresh, repeat: true }]);
      finished++;
    }
  });

  test("keep their last amendment's answer in a page, and never push out an id that lives", async () => {
    const { A, symbol, hostName, order, cancel } = await placed("expiry");
    const ioc = (i) => order(`o${i}`, "buy", 1, "0.50", { tif: "ioc" });
    const repeated = ({ events, results }) => ({ events, results: results.map((each) => ({ ...each, repeat: true })) });
    const lives = order("lives", "buy", 1, "0.90");
    const entered = await send(A, lives);
    await finish(A, ioc, 0, 500);
    const commands = [order("gone", "buy", 5, "1.00"), cancel("gone")];
    const first = await send(A, commands);
    await finish(A, ioc, 500, 500 + REMEMBERED - 1);
    await abort(env.SERIES, hostName(symbol));
    expect(await send(A, commands)).toEqual(repeated(first));
    expect(await send(A, lives)).toEqual(repeated(entered));
    await send(A, ioc(20_000));
    expect(await results(A, [cancel("gone")])).toMatchObject([{ code: "unknownOrder" }]);
  });

  test("fit a row, however many finish in one series between two snapshots of a large host", async () => {
    const { A, host, order } = await placed("class", { series: 1500 });
    const ioc = (i) => order(`${i}`, "buy", 1, "1.00", { tif: "ioc" });
    const hasPages = async () => (await sql(host(), "SELECT 1 FROM sqlite_master WHERE name = 'ids'")).length > 0;
    let finished = 0;
    for (; !(await hasPages()) && finished < 200_000; finished += 5000)
      await finish(A, ioc, finished, finished + 5000, 5000);
    // Cloudflare refuses a row of over 2 MB, and workerd does not.
    const [{ bytes }] = await sql(host(), "SELECT max(length(hashes) + length(page)) AS bytes FROM ids");
    expect(bytes).toBeLessThan(2_000_000);
    const again = await results(A, [ioc(finished - REMEMBERED), ioc(finished - REMEMBERED - 1)]);
    expect(again.map(({ repeat }) => repeat)).toEqual([true, undefined]);
  });
});
