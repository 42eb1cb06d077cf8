import { evictDurableObject, runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { kindOf } from "../../../src/protocol/symbol.ts";
import * as worker from "../../../src/worker.ts";
import type { World } from "./world.ts";

/**
 * A platform that fails. The test shares an isolate with the objects, so it can stand between them and their storage,
 * their stubs and their clock, and the service needs no hook.
 */

const KINDS = {
  series: { type: worker.Series, namespace: env.SERIES },
  strategy: { type: worker.Strategy, namespace: env.STRATEGY },
  feed: { type: worker.Feed, namespace: env.FEED },
  gateway: { type: worker.Gateway, namespace: env.GATEWAY },
  notifier: { type: worker.Notifier, namespace: env.NOTIFIER },
  registry: { type: worker.Registry, namespace: env.REGISTRY },
};

const WRITE = /^\s*(INSERT|UPDATE|DELETE|DROP)/;
const INJECTED = "injected fault";

/** The run in progress. */
let world: World;

export function enter(next) {
  world = next;
}

function stubOf({ kind, name }) {
  const { namespace } = KINDS[kind] ?? KINDS.series;
  return namespace.get(namespace.idFromName(name));
}

/** Shared hosts are of the class `Series`, and their faults are counted apart. */
export function host(name) {
  if (name.includes(":")) return { kind: name.endsWith("*") ? "class host" : "expiry host", name };
  return { kind: kindOf(name) === "strategy" ? "strategy" : "series", name };
}

export const gateway = (className, firm) => ({ kind: "gateway", name: `${className} ${firm}` });

const objectOf = (kind, name) => (kind === "series" ? host(name) : { kind, name });

/** A write can throw; or the object can die with the write made and not committed, as when a commit fails. */
function tapStorage({ kind, name }, state) {
  const { sql } = state.storage;
  const exec = sql.exec.bind(sql);
  const own = world;
  sql.exec = (query, ...values) => {
    if (!WRITE.test(query)) return exec(query, ...values);
    if (own.strikes("write fails", kind)) throw new Error(INJECTED);
    const cursor = exec(query, ...values);
    if (own.strikes("commit fails", kind)) state.abort(INJECTED);
    own.wrote(name, query, values);
    return cursor;
  };
}

/** A call between objects can be slow, or lost on its way there or back. */
function unreliable({ kind, name }) {
  const stub = stubOf({ kind, name });
  const own = world;
  const call = async (method, args) => {
    if (method === "notify") for (const each of args[0]) own.untold.add(each);
    if (method === "lease") await own.leaseArrives();
    if (own.strikes("call is slow", kind)) await scheduler.wait(own.luck.between(10, 100));
    if (own.isCutOff(kind, name, method) || own.strikes("call is lost", kind)) throw new Error(INJECTED);
    const answer = await stub[method](...args);
    if (method === "notify" && "value" in answer) for (const each of args[0]) own.untold.delete(each);
    if (own.strikes("answer is slow", kind)) await scheduler.wait(own.luck.between(10, 100));
    if (method !== "fetch" && own.strikes("answer is lost", kind)) throw new Error(INJECTED);
    return answer;
  };
  return new Proxy(
    {},
    {
      get:
        (_, method) =>
        (...args) =>
          call(method, args),
    },
  );
}

/** Puts the faults in place, and gives the function that takes them out. */
export function install() {
  const { now } = Date;
  Date.now = () => world?.now ?? now();
  // Pauses before a retry are in real time, and would be most of a run.
  const wait = scheduler.wait.bind(scheduler);
  scheduler.wait = (ms) => wait(ms / 10);
  // On every call to an object the test plugin asks Node whether the Worker's source has changed, which doubles a run.
  const { moduleRunner } = globalThis.__vitest_mocker__;
  moduleRunner.import = async () => worker;
  const undo = Object.entries(KINDS).map(([kind, { type, namespace }]) => {
    const parent = Object.getPrototypeOf(type);
    const construct = (_, args, target) => {
      const object = objectOf(kind, args[0].id.name);
      world.count(`wakes: ${object.kind}`);
      tapStorage(object, args[0]);
      return Reflect.construct(parent, args, target);
    };
    Object.setPrototypeOf(type, new Proxy(parent, { construct }));
    namespace.getByName = (name) => unreliable(objectOf(kind, name));
    return () => {
      Object.setPrototypeOf(type, parent);
      delete namespace.getByName;
    };
  });
  return () => {
    Date.now = now;
    delete scheduler.wait;
    delete moduleRunner.import;
    for (const each of undo) each();
  };
}

/** Ends an object at once: its memory, timers, sockets and calls in flight. */
export async function abort(object) {
  const own = world;
  const kill = (_, state) => {
    own.count(`abort: ${object.kind}`);
    state.abort(INJECTED);
  };
  await runInDurableObject(stubOf(object), kill).catch(() => {});
}

/** Lets an object's work finish and drops its memory. Its sockets hibernate. It is refused if the object is asleep. */
export async function evict(object) {
  const own = world;
  await evictDurableObject(stubOf(object)).then(
    () => own.count(`evict: ${object.kind}`),
    () => {},
  );
}

/**
 * Rings an object's stored alarm if it is due, and tells whether it was. The run's clock is far ahead of the real one,
 * so workerd rings none itself. As on Cloudflare, an alarm stays stored until its handler has ended well.
 */
function ring(object, times) {
  const own = world;
  const handle = async (instance, { storage }) => {
    const at = await storage.getAlarm();
    if (at === null || at > own.now) return false;
    if (own.now - at > 1000) own.count(`alarm is late: ${object.kind}`);
    for (let time = 0; time < times; time++) await instance.alarm();
    if (times > 1) own.count(`alarm rings twice: ${object.kind}`);
    if ((await storage.getAlarm()) === at) await storage.deleteAlarm();
    return true;
  };
  return runInDurableObject(stubOf(object), handle).catch(() => true);
}

/** Rings the alarms of those that have one and can be reached. */
export function ringAll(objects, times = 1) {
  const reachable = objects.filter(({ kind, name }) => kind !== "registry" && !world.isCutOff(kind, name));
  return Promise.all(reachable.map((object) => ring(object, times)));
}
