// The product's Worker, with a clock that stands still from a cross until a set number of commands have been decided.
// So a response is in time however slow the machine is. Local objects share this module, and so its clock.
import * as product from "../../dist/worker.js";

const realNow = Date.now;
let [awaited, heldAt] = [0, undefined];
Date.now = () => heldAt ?? realNow();

export const objectClass = (name) => Reflect.get(product, name);

export default {
  async fetch(request, env, context) {
    const { pathname, searchParams } = new URL(request.url);
    if (pathname === "/hold") {
      awaited = Number(searchParams.get("commands"));
      return new Response();
    }
    const commands = pathname === "/v1/commands" ? [await request.clone().json()].flat() : [];
    if (awaited > 0 && commands.some(({ type }) => type === "cross")) heldAt ??= realNow();
    const response = await product.default.fetch(request, env, context);
    if (heldAt !== undefined) awaited -= commands.length;
    if (awaited <= 0) heldAt = undefined;
    return response;
  },
};
