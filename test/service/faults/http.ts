import { exports } from "cloudflare:workers";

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

/** Keeps what a reply has acknowledged, and tells whether that is all of its commands. */
export function note(world, firm, commands, { results, events }, sentAt) {
  let next = 0;
  world.hear(events ?? []);
  const isKnown = ({ status }) => status === "accepted" || status === "rejected";
  for (const [i, result] of results.entries()) {
    next += result.count;
    if (!isKnown(result)) continue;
    const own = events?.slice(next - result.count, next);
    world.answers.push({ firm, command: commands[i], result, events: own, sentAt, answeredAt: world.now });
  }
  return results.every(isKnown);
}

/** Sends commands over a line that loses and repeats them, again and again until each has been answered. */
export function post(world, firm, commands) {
  const sentAt = world.now;
  const once = async () => {
    if (world.strikes("request is lost", "http")) return false;
    const reply = await ask(world.keys[firm], "commands", commands);
    return reply && !world.strikes("reply is lost", "http") && note(world, firm, commands, reply, sentAt);
  };
  return world.persist(`${firm}'s ${commands[0].type}`, async () => {
    const copies = world.strikes("request comes twice", "http") ? [once(), once()] : [once()];
    return (await Promise.all(copies)).includes(true);
  });
}
