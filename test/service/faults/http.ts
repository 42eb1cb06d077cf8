import { exports } from "cloudflare:workers";
import { expect } from "vitest";

export function request(key, path, { headers, ...init } = {}) {
  return exports.default.fetch(`http://venue/v1/${path}`, {
    ...init,
    headers: { Authorization: `Bearer ${key}`, ...headers },
  });
}

/** The body of a success, or `undefined` after a 503. No fault excuses any other status. */
export async function textOf(response) {
  const text = new TextDecoder().decode(await response.arrayBuffer());
  if (response.ok) return text;
  if (response.status !== 503) throw new Error(`${response.status}: ${text}`);
}

export async function ask(key, path, body?) {
  const text = await textOf(await request(key, path, body && { method: "POST", body: JSON.stringify(body) }));
  return text && JSON.parse(text);
}

export async function historyOf(key, symbol) {
  const events = [];
  for (let more = true; more; ) {
    const page = await ask(key, `instruments/${symbol}/events?after=${events.length}`);
    events.push(...page.events);
    more = page.more;
  }
  return events;
}

/** A command with its result, or each quote of a `bulkQuote` with its own. */
function partsOf(command, result) {
  if (command.type !== "bulkQuote") return [[command, result]];
  return command.quotes.map((quote, i) => [{ type: "quote", ...quote }, result.quotes?.[i] ?? result]);
}

/** Keeps what a reply has acknowledged, and tells whether that is all of its commands. */
export function note(world, firm, commands, reply, sentAt) {
  const { results, events } = reply;
  expect(results).toHaveLength(commands.length);
  let next = 0;
  world.hear(events ?? []);
  const isKnown = ({ status }) => status === "accepted" || status === "rejected";
  for (const [command, result] of commands.flatMap((each, i) => partsOf(each, results[i]))) {
    next += result.count;
    if (!isKnown(result)) continue;
    const own = events?.slice(next - result.count, next);
    world.answers.push({ firm, command, result, events: own, reply, sentAt, answeredAt: world.now });
  }
  for (const { quotes } of results.filter((result) => result.quotes)) {
    const hosts = new Set(commands[0].quotes.map(({ symbol }) => world.listings.hostOf(symbol)));
    if (hosts.size > 1) world.count(`bulk quotes over several hosts: ${world.placement}`);
    if (quotes.some(isKnown) && !quotes.every(isKnown)) world.count("bulk quotes answered in part");
  }
  return results.every(isKnown);
}

async function submit(world, firm, commands, withEvents) {
  if (withEvents) return ask(world.keys[firm], "commands", commands);
  const reply = await ask(world.keys[firm], "commands?events=false", commands);
  if (!reply) return;
  expect(reply.events).toEqual([]);
  world.count("results alone: http");
  return { results: reply.results };
}

/** Sends commands over a line that loses and repeats them, again and again until each has been answered. */
export function post(world, firm, commands, withEvents = true, tries?) {
  const sentAt = world.now;
  const once = async () => {
    if (world.strikes("request is lost", "http")) return false;
    const reply = await submit(world, firm, commands, withEvents);
    return reply && !world.strikes("reply is lost", "http") && note(world, firm, commands, reply, sentAt);
  };
  const attempt = async () => {
    const copies = world.strikes("request comes twice", "http") ? [once(), once()] : [once()];
    return (await Promise.all(copies)).includes(true);
  };
  return world.persist(`${firm}'s ${commands[0].type}`, attempt, tries);
}
