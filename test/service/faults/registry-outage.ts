import { expect } from "vitest";
import { CONNECTED, FIRMS } from "./flow.ts";
import { ask, post } from "./http.ts";
import { abort } from "./platform.ts";

/** Enough for the other faults, and the registry is down for all of them. */
const TRIES = 40;

/** A firm cancels an order in each instrument when the registry is down, leases have run out and auctions are due. */
export async function cancelWithoutRegistry(world, { pick, chance }, { flow, firms }) {
  const firm = pick([...FIRMS, ...CONNECTED]);
  const [, orders] = flow.resting(firm);
  await Promise.all([firms.trade([firm, orders]), firms.trade(flow.cross())]);
  // A key is good for cancels only if the service has seen it lately.
  await world.persist(`${firm}'s key`, () => ask(world.keys[firm], "me"));
  await Promise.all(orders.map((order) => firms.streamFor(firm, order)?.open()));
  const resultOf = (type, id) => world.answers.find(({ command }) => command.type === type && command.id === id).result;
  const live = orders.filter(({ id }) => resultOf("order", id).status === "accepted");
  if (live.length === 0) return;

  world.outages.clear();
  world.outages.set(world.registry.name, { until: Infinity });
  world.now += 31_000;
  await Promise.all(world.hosts.filter(() => chance(0.3)).map(abort));
  const isClassWide = chance(0.4);
  if (isClassWide) await massCancel(world, ...flow.massCancel(firm));

  const cancels = live.map(({ symbol, id }) => ({ type: "cancel", symbol, id }));
  const send = async ([stream, own]) => {
    // No stream can be opened now, so a firm that has lost its own falls back on a request.
    const isAnswered = stream?.isOpen && (await stream.sendOnce(own));
    if (!isAnswered) await post(world, firm, own, true, TRIES);
    if (!isClassWide) world.count(`cancels without the registry: ${isAnswered ? stream.kind : "http"}`);
  };
  await Promise.all([...Map.groupBy(cancels, (cancel) => firms.streamFor(firm, cancel))].map(send));
  world.outages.delete(world.registry.name);

  for (const { symbol, id } of live) {
    // After the mass cancel there is nothing left to cancel.
    expect(resultOf("cancel", id).status, `${id} without the registry`).toBe(isClassWide ? "rejected" : "accepted");
    world.count(`${isClassWide ? "mass cancels" : "cancels"} without the registry: ${world.kindOf(symbol)}`);
  }
}

/** It is tried only once in each host, so no other fault may strike. Twice, since a host may just have failed. */
async function massCancel(world, firm, commands) {
  world.isCalm = true;
  for (let time = 0; time < 2; time++) {
    const reply = await ask(world.keys[firm], "commands", commands);
    expect(reply, "a class-wide cancel is not acknowledged without the registry").toBeUndefined();
  }
  world.isCalm = false;
}
