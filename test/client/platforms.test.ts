import { execFile } from "node:child_process";
import { closeSync, copyFileSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { spawnWorkerd } from "../../src/cli/server/workerd.ts";
import { scratch } from "../cli/program.ts";
import { bid, openVenue, SYMBOL } from "./venue.ts";

/** Source that enters one order over HTTP and one on a stream, and leaves the ids that the stream tells of in `seen`. */
async function session() {
  const { url, keyOf } = await openVenue();
  return `const client = new Client(${JSON.stringify({ url, key: await keyOf("A") })});
    await client.send(${JSON.stringify(bid("a"))});
    const stream = client.stream("${SYMBOL}", { after: 0 });
    await stream.send(${JSON.stringify(bid("b"))});
    const seen = [];
    for await (const event of stream) if (event.type === "accepted" && seen.push(event.id) === 2) break;`;
}

test("a browser's bundle holds the client and no library", async () => {
  const options = { bundle: true, platform: "browser", format: "esm", write: false, metafile: true };
  const { metafile } = await build({ entryPoints: ["src/client/index.ts"], ...options });
  const others = Object.keys(metafile.inputs).filter((path) => !/^src\/(client|protocol)\//.test(path));
  // That file is a stub of a few lines.
  expect(others).toEqual(["node_modules/ws/browser.js"]);
});

test.each([
  ["with its own WebSocket", ""],
  ["without one, as in version 20", "delete globalThis.WebSocket;"],
])("it works in Node %s, and lets the program end", async (_, prelude) => {
  const source = `import { Client } from "betterfill/client"; ${prelude} ${await session()} console.log(seen.join());`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", source]);
  expect(stdout).toBe("a,b\n");
});

test("it works in a Worker", async () => {
  const folder = scratch();
  copyFileSync("dist/client.js", join(folder, "client.js"));
  const handler = `async fetch() { ${await session()} return Response.json(seen); }`;
  writeFileSync(join(folder, "main.js"), `import { Client } from "./client.js"; export default { ${handler} };`);
  const modules = ["main.js", "client.js"].map((name) => `(name = "${name}", esModule = embed "${name}")`);
  writeFileSync(
    join(folder, "config.capnp"),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "main", worker = (modules = [${modules}], compatibilityDate = "2026-01-01")),
        (name = "internet", network = (allow = ["127.0.0.1/32"])),
      ],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
    );`,
  );
  const log = openSync(join(folder, "log"), "w");
  const workerd = spawnWorkerd([join(folder, "config.capnp")], process.env, log);
  onTestFinished(async () => {
    workerd.process.kill("SIGKILL");
    await workerd.ended;
    closeSync(log);
  });
  expect(await (await fetch(`http://127.0.0.1:${await workerd.listening}`)).text()).toBe('["a","b"]');
});
