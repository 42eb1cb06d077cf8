import { expect, onTestFinished, test, vi } from "vitest";
import { Client } from "../../src/client/index.ts";

const URL = "http://127.0.0.1:1";
const order = (id) => ({ type: "order", symbol: "S", id, side: "buy", qty: 1, capacity: "firm" });
const accepted = { status: "accepted", count: 1 };
const lost = () => Promise.reject(new TypeError("fetch failed", { cause: { code: "ECONNRESET" } }));
const refused = () => Promise.reject(new TypeError("fetch failed", { cause: { code: "ECONNREFUSED" } }));
const problem =
  (status, code, more = {}) =>
  () =>
    Response.json({ title: "", status, code, detail: code, ...more }, { status });
const reply =
  (results, ...events) =>
  () =>
    Response.json({ results, events });
const silence = (init) => new Promise((_, reject) => init.signal.addEventListener("abort", reject));

/** A client whose `fetch` gives these answers in turn, and then the last again. Nothing goes on the network. */
function scripted(answers, options = {}) {
  const requests = [];
  const fetch = async (url, init) => {
    requests.push({ url, at: performance.now(), body: init.body && JSON.parse(init.body) });
    return answers[Math.min(requests.length, answers.length) - 1](init);
  };
  return { client: new Client({ url: URL, key: "key", fetch, ...options }), requests };
}

test("an order is sent again after a lost reply, a 503, a gateway's page and a silence", async () => {
  const gateway = () => new Response("<html>", { status: 502 });
  const answers = [lost, problem(503, "unavailable"), gateway, silence, reply([accepted], "a")];
  const { client, requests } = scripted(answers, { timeoutMs: 20 });
  expect(await client.send(order("a"))).toEqual({ results: [accepted], events: ["a"] });
  expect(requests.map(({ body }) => body)).toEqual(Array(5).fill([order("a")]));
});

test("only the commands with no answer are sent again, and the reply keeps the order of all", async () => {
  const first = reply([accepted, { status: "unknown", count: 0 }, accepted, { status: "skipped", count: 0 }], "a", "c");
  const { client, requests } = scripted([first, reply([accepted, accepted], "b", "d")]);
  expect(await client.send([..."abcd"].map(order))).toEqual({ results: Array(4).fill(accepted), events: [..."abcd"] });
  expect(requests[1].body).toEqual([order("b"), order("d")]);
});

test("when retrying fails, the results that did come are kept, and a skipped command may now be done", async () => {
  const first = reply([accepted, { status: "unknown", count: 0 }, { status: "skipped", count: 0 }], "a");
  const { results, events } = await scripted([first, lost], { retryMs: 1000 }).client.send([..."abc"].map(order));
  expect([results.map(({ status }) => status), events]).toEqual([["accepted", "unknown", "unknown"], ["a"]]);
});

const modify = (qty) => ({ type: "modify", symbol: "S", id: "a", qty });
test.each([
  ["a mass cancel", (client) => client.send([{ type: "massCancel", class: "X" }, order("a")])],
  ["two changes to one order", (client) => client.send([modify(1), modify(2)])],
  [
    "a close and a reopening",
    (client) => client.send(["closed", "regular"].map((phase) => ({ type: "phase", class: "X", phase }))),
  ],
  ["a request for a key", (client) => client.createKey({ firm: "A" })],
])("%s is not sent again once it may have been carried out", async (_, act) => {
  const { client, requests } = scripted([refused, problem(429, "rateLimited"), lost, reply([])]);
  await expect(act(client)).rejects.toMatchObject({ code: "unreachable", maybeDone: true });
  expect(requests).toHaveLength(3);
});

test("a mass cancel whose instrument did not answer is left unknown", async () => {
  const { client, requests } = scripted([reply([{ status: "unknown", count: 0 }])]);
  expect((await client.send({ type: "massCancel", class: "X" })).results[0].status).toBe("unknown");
  expect(requests).toHaveLength(1);
});

test.each([
  [{ type: "class", name: "X" }, {}, "accepted"],
  [{ type: "phase", class: "X", phase: "halted" }, {}, "accepted"],
  [{ type: "massCancel", class: "X" }, {}, "accepted"],
  [{ type: "massCancel", class: "X" }, { timeoutMs: 10_000 }, "timeout"],
  [{ type: "massCancel", symbol: "S" }, {}, "timeout"],
])(
  "when the answer to %j takes a minute, with the options %j, the outcome is %s",
  async (command, options, outcome) => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const slow = (init) =>
      Promise.race([silence(init), new Promise((resolve) => setTimeout(resolve, 60_000)).then(reply([accepted], "a"))]);
    const sending = scripted([slow], options)
      .client.send(command)
      .then(
        ({ results }) => results[0].status,
        ({ code }) => code,
      );
    await vi.advanceTimersByTimeAsync(60_000);
    expect(await sending).toBe(outcome);
  },
);

test("it waits as long as a rate limit says", async () => {
  const { client, requests } = scripted([problem(429, "rateLimited", { retryAfter: 1 }), reply([accepted], "a")]);
  await client.send(order("a"));
  expect(requests[1].at - requests[0].at).toBeGreaterThanOrEqual(1000);
});

test.each([
  [400, "invalid"],
  [401, "unauthorized"],
  [503, "noOperatorKey"],
])("a %i %s is thrown at once, and nothing was done", async (status, code) => {
  const { client, requests } = scripted([problem(status, code)]);
  await expect(client.send(order("a"))).rejects.toMatchObject({ name: "ServiceError", status, code, maybeDone: false });
  expect(requests).toHaveLength(1);
});

test("a refusal after a lost reply still says that the command may have been carried out", async () => {
  const { client } = scripted([lost, problem(401, "unauthorized")]);
  await expect(client.send(order("a"))).rejects.toMatchObject({ code: "unauthorized", maybeDone: true });
});

test("it gives up in the end, and names the address", async () => {
  const failure = { message: `cannot reach ${URL} (ECONNREFUSED)`, maybeDone: false };
  await expect(scripted([refused], { retryMs: 100 }).client.me()).rejects.toMatchObject(failure);
});

test("a signal stops the retries", async () => {
  const sending = scripted([lost]).client.send(order("a"), { signal: AbortSignal.timeout(50) });
  await expect(sending).rejects.toMatchObject({ name: "TimeoutError" });
});

test("a page from some other server is an error that says so", async () => {
  const { client } = scripted([() => new Response("<html>")]);
  await expect(client.me()).rejects.toThrow("answered 200, but not as a Betterfill service does");
});

test("an address keeps its path, and a symbol stays one part of it", async () => {
  const { client, requests } = scripted([() => Response.json({})], { url: `${URL}/venue/` });
  await client.book("O:X  1/?#");
  expect(requests[0].url).toBe(`${URL}/venue/v1/instruments/O%3AX%20%201%2F%3F%23/book`);
});

test("a bad address or key is refused at the start, and the key is not quoted", () => {
  expect(() => new Client({ url: "localhost:8787", key: "k" })).toThrow("is not an address such as");
  expect(() => new Client({ url: URL, key: undefined })).toThrow("key is required");
  expect(() => new Client({ url: URL, key: "se\ncret" })).toThrow(/^key is required, and holds only printable ASCII$/);
});

test("with `events: false`, each attempt asks for the results alone", async () => {
  const { client, requests } = scripted([reply([accepted, { status: "unknown", count: 0 }]), reply([accepted])]);
  expect(await client.send([..."ab"].map(order), { events: false })).toEqual({
    results: [accepted, accepted],
    events: [],
  });
  expect(requests.map(({ url }) => url)).toEqual(Array(2).fill(`${URL}/v1/commands?events=false`));
});
