// The product's Worker, counting what the platform bills. Local objects share this module's state.
import { DurableObject } from "cloudflare:workers";
import * as product from "../../dist/worker.js";

/** The platform bills twenty incoming frames as one request. */
const FRAME = 1 / 20;
const JOURNAL_WRITE = /^\s*INSERT INTO log\b/;

const usage = { rows: 0, objectRequests: 0, workerRequests: 0, journalBytes: 0 };
const encoder = new TextEncoder();

const bytesOf = (value) => (typeof value === "string" ? encoder.encode(value) : value)?.byteLength ?? 0;

function countWrites(storage) {
  const { sql } = storage;
  const exec = sql.exec.bind(sql);
  sql.exec = (query, ...values) => {
    const cursor = exec(query, ...values);
    usage.rows += cursor.rowsWritten;
    if (JOURNAL_WRITE.test(query)) for (const value of values) usage.journalBytes += bytesOf(value);
    return cursor;
  };
  for (const method of ["setAlarm", "deleteAlarm"]) {
    const original = storage[method].bind(storage);
    storage[method] = (...time) => {
      usage.rows++;
      return original(...time);
    };
  }
}

function methodsOf(prototype) {
  if (prototype === DurableObject.prototype || prototype === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([name, { value }]) => name !== "constructor" && typeof value === "function")
    .map(([name]) => name);
  return [...own, ...methodsOf(Object.getPrototypeOf(prototype))];
}

/** It holds the product's object and does not extend it, so that an object's calls to itself are not counted. */
export function objectClass(name) {
  const Product = Reflect.get(product, name);
  class Counted extends DurableObject {
    constructor(state, env) {
      super(state, env);
      countWrites(state.storage);
      this.object = new Product(state, env);
    }
  }
  for (const method of methodsOf(Product.prototype)) {
    Counted.prototype[method] = function (...values) {
      usage.objectRequests += method === "webSocketMessage" ? FRAME : 1;
      return this.object[method](...values);
    };
  }
  return Counted;
}

export default {
  fetch(request, env, context) {
    if (new URL(request.url).pathname === "/usage") return Response.json(usage);
    usage.workerRequests++;
    return product.default.fetch(request, env, context);
  },
};
