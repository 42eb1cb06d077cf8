// The tests share an isolate with the objects, so they can stand between an object and its callers or its storage.
import { runInDurableObject } from "cloudflare:test";
import { onTestFinished } from "vitest";
import { until } from "./venue.ts";

/**
 * Sends each call to a namespace's objects through `handle({name, method, args}, proceed)`, until the test ends or the
 * function that this gives is called.
 */
export function intercept(namespace, handle) {
  namespace.getByName = (name) => {
    const stub = namespace.get(namespace.idFromName(name));
    const call =
      (method) =>
      async (...args) =>
        handle({ name, method, args }, () => stub[method](...args));
    return new Proxy({}, { get: (_, method) => call(method) });
  };
  const restore = () => void delete namespace.getByName;
  onTestFinished(restore);
  return restore;
}

/** Gives a list that gathers the calls to a namespace's objects. */
export function callsTo(namespace) {
  const calls = [];
  intercept(namespace, (call, proceed) => {
    calls.push(call);
    return proceed();
  });
  return calls;
}

/** Makes the calls that `matches` picks fail. Gives the function that ends it. */
export function cutOff(namespace, matches = (_call) => true) {
  return intercept(namespace, (call, proceed) => {
    if (matches(call)) throw new Error("injected fault");
    return proceed();
  });
}

/** Keeps the calls that `matches` picks waiting until `release`. */
export function hold(namespace, matches = (_call) => true) {
  let [count, isHeld] = [0, true];
  const release = () => {
    isHeld = false;
  };
  intercept(namespace, async (call, proceed) => {
    if (matches(call)) {
      count++;
      // A promise that the test settled would belong to another request than the caller's.
      while (isHeld) await scheduler.wait(5);
    }
    return proceed();
  });
  onTestFinished(release);
  return {
    release,
    reached: () =>
      until(() => {
        if (count === 0) throw new Error("no call has been held");
      }),
  };
}

/** An object's own stub, past any interception. */
export const stubOf = (namespace, name) => namespace.get(namespace.idFromName(name));

/** Ends one object at once: its memory, timers, sockets and calls in flight. */
export const abort = (namespace, name) =>
  runInDurableObject(stubOf(namespace, name), (_, state) => state.abort("injected fault")).catch(() => {});

/** Gives a list that gathers the bytes of each segment that a host reads from its log, for as long as it is awake. */
export async function segmentsRead(stub) {
  const read = [];
  await runInDurableObject(stub, (_, { storage: { sql } }) => {
    const exec = sql.exec.bind(sql);
    sql.exec = (query, ...values) => {
      if (/^SELECT substr\(body.* FROM log/.test(query))
        read.push(
          new Uint8Array(
            exec(query, ...values)
              .raw()
              .next().value[0],
          ),
        );
      return exec(query, ...values);
    };
  });
  return read;
}
