// The product's Worker, counting what the platform bills as rows written. Local objects share this module's state.
import * as product from "../../dist/worker.js";

let written = 0;

function count(storage) {
  const { sql } = storage;
  const exec = sql.exec.bind(sql);
  sql.exec = (...query) => {
    const cursor = exec(...query);
    written += cursor.rowsWritten;
    return cursor;
  };
  for (const method of ["setAlarm", "deleteAlarm"]) {
    const original = storage[method].bind(storage);
    storage[method] = (...time) => {
      written++;
      return original(...time);
    };
  }
}

export const objectClass = (name) =>
  class extends Reflect.get(product, name) {
    constructor(state, env) {
      count(state.storage);
      super(state, env);
    }
  };

export default {
  fetch: (request, env, context) =>
    new URL(request.url).pathname === "/written"
      ? Response.json(written)
      : product.default.fetch(request, env, context),
};
