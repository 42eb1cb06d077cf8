import { runDurableObjectAlarm } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { abort, cutOff, hold, stubOf } from "./intercept.ts";
import { PLACEMENTS, placed } from "./placed.ts";
import { call, history, later, listen, newKey, OPERATOR, ofType, send, until, venue, withLimits } from "./venue.ts";

const frame = (ref, ...commands) => ({ type: "commands", ref, commands });
const answers = ({ frames }) => frames.filter(({ type }) => type === "reply" || type === "error");
const statuses = ({ results }) => results.map(({ status }) => status);
const isSubmit = ({ method }) => method === "submit";

async function connected(placement, query = "commands=true", settings = {}) {
  const made = await placed(placement, settings);
  const open = (key = made.A) => listen(key, `${made.classPath}?${query}`);
  const gateway = `${made.name} A`;
  return {
    ...made,
    open,
    gateway,
    ring: () => runDurableObjectAlarm(stubOf(env.GATEWAY, gateway)),
    stream: await open(),
  };
}

/** A's quote `q` is in each series, over a connection that cancels on disconnect. */
async function quoting(placement, query = "cancelOnDisconnect=true") {
  const made = await connected(placement, query);
  expect(statuses(await made.stream.ask(frame(0, made.quoteAll("q"))))).toEqual(["accepted"]);
  return { ...made, pulled: () => until(async () => expect(await made.live(made.A)).toEqual(made.each([]))) };
}

async function close(stream) {
  stream.close();
  await until(() => expect(stream.closed).toBeDefined());
}

describe.each(PLACEMENTS)("a class connection under placement %s", (placement) => {
  test("quotes the whole class, and brings each series' events as its history has them", async () => {
    const { A, B, symbols, stream, quoteAll, order } = await connected(placement);
    const [{ quotes }] = (await stream.ask(frame("first", quoteAll("q1")))).results;
    await send(B, [order("hidden", "buy", 5, "0.50", { aon: true }), order("b", "buy", 4, "1.20")]);
    await stream.ask(frame("second", quoteAll("q2", "1.01", "1.19")));
    const histories = await Promise.all(symbols.map((symbol) => history(A, symbol)));
    expect(quotes).toMatchObject(symbols.map(() => ({ status: "accepted", seq: 1 })));
    expect(ofType(histories[0], "trade")).toMatchObject([{ qty: 4, price: "1.20" }]);
    await until(() =>
      expect(symbols.map((symbol) => stream.events.filter((event) => event.symbol === symbol))).toEqual(histories),
    );
    expect(stream.seq).toBe(histories.flat().length);
    expect((await stream.ask(frame("again", quoteAll("q1")))).results).toMatchObject([
      { repeat: true, quotes: quotes.map((quote) => ({ ...quote, repeat: true })) },
    ]);
  });

  test("answers frames in order, though the first one's host is slow and a later one is refused", async () => {
    const { symbols, stream, order, cancel } = await connected(placement);
    const far = { symbol: symbols.at(-1) };
    const slow = hold(env.SERIES, (each) => isSubmit(each) && each.args[0].includes('"slow"'));
    stream.send(frame(1, order("slow", "buy", 1, "1.00")));
    stream.send(frame(2, order("a", "buy", 1, "1.00", far)));
    stream.send(frame(3, order("bad", "buy", 0, "1.00")));
    stream.send(frame(4, cancel("a", far)));
    await slow.reached();
    expect(await stream.ask({ type: "ping" })).toEqual({ type: "pong" });
    slow.release();
    await until(() => expect(answers(stream)).toHaveLength(4));
    expect(answers(stream)).toMatchObject([
      { ref: 1, results: [{ status: "accepted" }] },
      { ref: 2, results: [{ status: "accepted" }] },
      { ref: 3, problem: { status: 400, field: "commands[0].qty" } },
      { ref: 4, results: [{ status: "accepted" }] },
    ]);
  });

  test("resumes after a crash of its gateway with each later event once", async () => {
    const { A, B, symbol, classPath, gateway, stream, order } = await connected(placement);
    await stream.ask(frame(1, order("a", "buy", 5, "1.00")));
    await until(() => expect(stream.seq).toBe(3));
    await abort(env.GATEWAY, gateway);
    await send(B, order("b", "sell", 2, "1.00"));
    const second = await listen(A, `${classPath}?commands=true&after=3&epoch=${stream.frames[0].epoch}`);
    await second.ask(frame(2, order("a2", "buy", 5, "1.01")));
    const events = await history(A, symbol);
    await until(() => expect([...stream.events, ...second.events]).toEqual(events));
  });

  test("with events=false gives the results of an ordinary request, over HTTP too, and no event", async () => {
    const { A, B, C, name, symbols, stream, quoteAll, order } = await connected(
      placement,
      "commands=true&events=false",
    );
    const far = { symbol: symbols.at(-1) };
    const commands = [quoteAll("q"), order("o", "buy", 1, "0.50"), order("off", "buy", 1, "0.505", far)];
    const { results } = await stream.ask(frame(1, ...commands));
    expect(statuses({ results })).toEqual(["accepted", "accepted", "rejected"]);
    expect(stream.frames.map(({ type }) => type)).toEqual(["hello", "reply"]);
    // A retry gives the first results again, this time with their events.
    const bare = ({ results }) =>
      JSON.parse(JSON.stringify(results, (field, value) => (field === "repeat" ? undefined : value)));
    expect(bare(await send(A, commands))).toEqual(results);
    for (const [key, body] of [
      [B, commands],
      [C, commands[1]],
    ]) {
      const reply = (await call(key, "POST", "/v1/commands?events=false", body)).body;
      const retry = await send(key, body);
      expect(reply).toEqual({ events: [], results: bare(retry) });
      expect(retry.events.length).toBe(reply.results.reduce((sum, { count }) => sum + count, 0));
    }
    const pull = await call(A, "POST", "/v1/commands?events=false", { type: "massCancel", class: name });
    expect(pull.body.events).toEqual([]);
    expect(pull.body.results[0].count).toBeGreaterThanOrEqual(2 * symbols.length + 1);
  });
});

describe("a class connection", () => {
  test("brings only the types that it names, at the positions of the whole stream", async () => {
    const made = await connected("expiry", "commands=true&types=trade,cancelled");
    const { A, B, classPath, stream, order, cancel } = made;
    const whole = await listen(A, classPath);
    await stream.ask(frame(1, order("a", "buy", 5, "1.00")));
    await send(B, order("b", "sell", 2, "1.00"));
    await stream.ask(frame(2, cancel("a")));
    await until(() => expect([whole.seq, stream.seq]).toEqual([7, 7]));
    expect(stream.events.map(({ type }) => type)).toEqual(["trade", "cancelled"]);
    expect(stream.events).toEqual(whole.events.filter(({ type }) => type === "trade" || type === "cancelled"));
  });

  test("is closed with 4003 at a position that is not in the stream", async () => {
    const { A, classPath, stream } = await connected("expiry");
    for (const position of [`after=9&epoch=${stream.frames[0].epoch}`, "after=0&epoch=1"]) {
      const refused = await listen(A, `${classPath}?commands=true&${position}`);
      expect(refused.closed.code).toBe(4003);
    }
  });

  test("is closed with 4002 when its reader stays too far behind for ten seconds", async () => {
    await withLimits({ unackedEvents: 1000 }, async () => {
      const { A, classPath, order } = await placed("expiry");
      const stream = await listen(A, `${classPath}?commands=true`, { ack: false });
      await stream.ask(frame(1, ...Array.from({ length: 400 }, (_, i) => order(`o${i}`, "buy", 1, "1.00"))));
      await until(() => expect(stream.seq).toBe(1200));
      await send(A, order("behind", "buy", 1, "1.00"));
      await until(() => expect(stream.seq).toBe(1203));
      await later(11_000, async () => {
        await send(A, order("last", "buy", 1, "1.00"));
        await until(() => expect(stream.closed?.code).toBe(4002));
      });
    });
  });

  test("is closed when the class's stream crashes, and not left silent", async () => {
    const { name, stream } = await connected("expiry");
    await abort(env.FEED, name);
    await until(() => expect(stream.closed?.code).toBe(1012));
  });

  test("takes nothing for another class", async () => {
    const { stream, order } = await connected("expiry");
    const other = await venue();
    await send(other.A, other.order("kept", "buy", 1, "1.00"));
    const before = await history(OPERATOR, other.symbol);
    const reply = await stream.ask(
      frame(1, other.order("x", "buy", 1, "1.00"), other.cancel("kept"), order("a", "buy", 1, "1.00")),
    );
    expect(reply.results.map(({ code }) => code)).toEqual(["notListed", "notListed", undefined]);
    expect(await stream.ask(frame(2, { type: "massCancel", class: other.name }))).toMatchObject({
      problem: { status: 400, field: "commands[0].class" },
    });
    expect(await history(OPERATOR, other.symbol)).toEqual(before);
  });

  test("is for a firm, and takes only a firm's commands in its own name", async () => {
    const { name, classPath, stream, order } = await connected("expiry");
    await expect(listen(OPERATOR, `${classPath}?commands=true`)).rejects.toThrow("400");
    for (const command of [
      { type: "phase", class: name, phase: "halted" },
      order("a", "buy", 1, "1.00", { firm: "B" }),
    ])
      expect(await stream.ask(frame(1, command))).toMatchObject({ problem: { status: 403 } });
  });

  test("keeps 8 MiB of frames waiting, refuses more in their turn, and still takes cancels", async () => {
    const { A, stream, live, order, cancel } = await connected("expiry", "commands=true&events=false");
    const padded = (ref, command) => JSON.stringify(frame(ref, command)).padEnd(3 * 1024 * 1024);
    const slow = hold(env.SERIES, isSubmit);
    for (const ref of [1, 2, 3]) stream.send(padded(ref, order(`o${ref}`, "buy", 1, "1.00")));
    stream.send(padded(4, cancel("o1")));
    // With a space in it, the gateway itself answers the ping, after it has taken the frames before it.
    await stream.ask('{"type": "ping"}');
    slow.release();
    await until(() => expect(answers(stream)).toHaveLength(4));
    expect(answers(stream).map(({ ref, problem }) => [ref, problem?.status])).toEqual([
      [1, undefined],
      [2, undefined],
      [3, 429],
      [4, undefined],
    ]);
    expect(statuses(await stream.ask(padded(5, order("o5", "buy", 1, "1.00"))))).toEqual(["accepted"]);
    expect((await live(A))[0]).toEqual(["o2", "o5"]);
  });

  test("is closed if it goes on sending frames, however short, behind one that waits", async () => {
    const { stream, order } = await connected("expiry", "commands=true&events=false");
    const slow = hold(env.SERIES, isSubmit);
    stream.send(frame(0, order("slow", "buy", 1, "1.00")));
    await slow.reached();
    // Each refusal waits its turn too, and so takes memory.
    await withLimits({ requestsPerSecond: 1 }, async () => {
      for (let ref = 1; ref <= 13_000; ref++) stream.send(frame(ref));
      await until(() => expect(stream.closed).toBeDefined());
    });
  });
});

describe.each(PLACEMENTS)("cancel on disconnect for a class under placement %s", (placement) => {
  test("takes the firm's quotes in every series, and leaves its orders and other firms' quotes", async () => {
    const { A, B, stream, live, each, quoteAll, order } = await quoting(placement);
    await send(A, order("stays", "buy", 1, "0.50"));
    await send(B, quoteAll("b"));
    stream.close();
    await until(async () => expect(await live(A)).toEqual(each([]).with(0, ["stays"])));
    expect(await live(B)).toEqual(each(["b"]));
  });

  test("follows 30 seconds of silence, and reaches hosts that have gone idle unasked", async () => {
    const { A, symbols, classPath, stream, ring } = await quoting(placement, "cancelOnDisconnect=true&events=false");
    const reader = await listen(A, classPath);
    await later(20_000, ring);
    expect(await stream.ask(frame(1))).toMatchObject({ type: "reply" });
    await later(61_000, async () => {
      await ring();
      await until(() => expect(stream.closed?.code).toBe(4004));
      await until(() => expect(ofType(reader.events, "cancelled")).toHaveLength(2 * symbols.length));
    });
  });

  test("follows a crash of the gateway, by its alarm", async () => {
    const { gateway, ring, pulled } = await quoting(placement);
    await abort(env.GATEWAY, gateway);
    await ring();
    await pulled();
  });

  test("takes the quotes of frames that were still waiting at the close", async () => {
    const { A, symbol, stream, quoteAll, pulled } = await quoting(placement);
    const slow = hold(env.SERIES, isSubmit);
    stream.send(frame(1, quoteAll("q1")));
    stream.send(frame(2, quoteAll("q2")));
    await slow.reached();
    await close(stream);
    slow.release();
    await until(async () => expect(ofType(await history(A, symbol), "accepted").at(-1).id).toBe("q2"));
    await pulled();
  });
});

describe("cancel on disconnect for a class", () => {
  test("is done when the revocation of the key is answered, and the key's waiting frames are dropped", async () => {
    const { A, symbol, classPath, open, live, each, quoteAll } = await connected("expiry");
    const { id, key } = await newKey({ firm: "A" });
    const stream = await listen(key, `${classPath}?cancelOnDisconnect=true`);
    const slow = hold(env.SERIES, isSubmit);
    stream.send(frame(1, quoteAll("q1")));
    stream.send(frame(2, quoteAll("q2")));
    await slow.reached();
    const revoked = call(OPERATOR, "DELETE", `/v1/keys/${id}`);
    await until(() => expect(stream.closed?.code).toBe(4001));
    slow.release();
    expect((await revoked).status).toBe(204);
    expect(await live(A)).toEqual(each([]));
    expect(ofType(await history(A, symbol), "accepted").map((event) => event.id)).toEqual(["q1"]);
    expect((await open()).closed).toBeUndefined();
  });

  test("waits for the firm's last such connection, and counts no other kind", async () => {
    const { A, classPath, stream, open, ring, live, each, pulled } = await quoting("expiry");
    const second = await open();
    await listen(A, `${classPath}?commands=true`);
    await close(stream);
    await ring();
    expect(await live(A)).toEqual(each(["q"]));
    second.close();
    await pulled();
  });

  test("is not brought about by a connection that did not ask for it", async () => {
    const { A, stream, open, live, each } = await quoting("expiry", "commands=true");
    await close(stream);
    await open();
    expect(await live(A)).toEqual(each(["q"]));
  });

  test.each([
    ["a close", ({ stream }) => close(stream)],
    ["a crash", ({ gateway }) => abort(env.GATEWAY, gateway)],
  ])("after %s comes before the next connection opens, and spares its quotes", async (_, end) => {
    const made = await quoting("expiry");
    const { A, open, ring, live, each, quoteAll } = made;
    await end(made);
    const second = await open();
    expect(await live(A)).toEqual(each([]));
    await second.ask(frame(1, quoteAll("new")));
    await ring();
    expect(await live(A)).toEqual(each(["new"]));
  });

  test("is not lost when the connection ends while the next is still opening", async () => {
    const { A, stream, open, live, each } = await quoting("expiry");
    const slow = hold(env.FEED, ({ method }) => method === "fetch");
    const opening = open();
    await slow.reached();
    await close(stream);
    slow.release();
    await opening;
    expect(await live(A)).toEqual(each([]));
  });

  test("takes the quotes while the registry is down", async () => {
    const { stream, pulled } = await quoting("expiry");
    cutOff(env.REGISTRY, ({ method }) => method !== "identify");
    stream.close();
    await pulled();
  });

  test("is tried again until a host that was cut off has it", async () => {
    const { A, hosts, stream, ring, live, pulled } = await quoting("expiry");
    const mend = cutOff(env.SERIES, ({ name, method }) => name === hosts[1] && method === "push");
    await close(stream);
    await until(async () => expect(await live(A)).toEqual([[], [], ["q"], ["q"]]));
    mend();
    await ring();
    await pulled();
  });
});
