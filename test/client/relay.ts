import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/** A relay on loopback in front of the test's own service, which loses what the test tells it to. */
export async function relayTo(url) {
  const { hostname, port } = new URL(url);
  const links = new Set<{ cut(): void; deaf: boolean; requested: string }>();
  let loseNext: RegExp | undefined;
  let refusing = false;
  const server = createServer((near) => {
    if (refusing) return near.destroy();
    const far = connect(Number(port), hostname);
    let losing = false;
    const link = {
      deaf: false,
      requested: "",
      cut() {
        links.delete(link);
        near.destroy();
        far.destroy();
      },
    };
    links.add(link);
    near.on("data", (data) => {
      link.requested += data.toString("latin1");
      if (loseNext?.test(data.toString("latin1"))) [losing, loseNext] = [true, undefined];
      far.write(data);
    });
    far.on("data", (data) => (losing ? link.cut() : link.deaf || near.write(data)));
    for (const socket of [near, far]) socket.setNoDelay(true).on("error", link.cut);
    near.on("close", link.cut);
    far.on("close", () => near.end());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = () => {
    for (const link of links) link.cut();
  };
  onTestFinished(() => {
    cut();
    server.close();
  });
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    cut,
    /** The service gets the next request that matches, and its answer is lost with the connection. */
    loseReplyTo(pattern) {
      loseNext = pattern;
    },
    /** Open streams stay open and carry frames to the service, but none back. */
    deafenStreams() {
      for (const link of links) link.deaf = /upgrade: websocket/i.test(link.requested);
    },
    refuse(on) {
      refusing = on;
    },
  };
}
