// Bounded load for a server on loopback. It does little work of its own, since it shares the machine's cores.
import { once } from "node:events";
import { Agent, request } from "node:http";
import { WebSocket } from "ws";
import type { CommandInput } from "../../src/protocol/commands.ts";
import type { ServerFrame } from "../../src/protocol/stream.ts";

/** Requests, or frames, that wait for an answer at one time. */
const IN_FLIGHT = 16;
const FRAME_COMMANDS = 100;

export function post(url: string, agent: Agent, key: string, body: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const headers = { authorization: `Bearer ${key}`, "content-type": "application/json" };
    request(`${url}/v1/commands`, { method: "POST", agent, headers }, (response) => {
      let text = "";
      response.on("data", (chunk) => {
        text += chunk;
      });
      response.on("end", () => (text.includes('"status":"accepted"') ? resolve() : reject(new Error(text))));
    })
      .on("error", reject)
      .end(body);
  });
}

/** Sends each command in a request of its own, and gives the requests a second. Each must be accepted. */
export async function postEach(url: string, key: string, commands: CommandInput[]): Promise<number> {
  const agent = new Agent({ keepAlive: true });
  const bodies = commands.map((command) => JSON.stringify(command)).values();
  const start = performance.now();
  const connection = async (): Promise<void> => {
    for (const body of bodies) await post(url, agent, key, body);
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, connection)).finally(() => agent.destroy());
  return (commands.length * 1000) / (performance.now() - start);
}

/** Sends the commands over one WebSocket, and gives the commands a second. Each must be accepted. */
export async function streamAll(url: string, key: string, symbol: string, commands: CommandInput[]): Promise<number> {
  const frames: string[] = [];
  for (let from = 0; from < commands.length; from += FRAME_COMMANDS) {
    frames.push(JSON.stringify({ type: "commands", commands: commands.slice(from, from + FRAME_COMMANDS) }));
  }
  const socket = new WebSocket(`${url}/v1/instruments/${symbol}/stream`, {
    headers: { authorization: `Bearer ${key}` },
    perMessageDeflate: false,
  });
  await once(socket, "message");
  const start = performance.now();
  let [sent, answered] = [0, 0];
  await new Promise<void>((resolve, reject) => {
    const fill = (): void => {
      while (sent < frames.length && sent - answered < IN_FLIGHT) socket.send(frames[sent++] as string);
      if (answered === frames.length) resolve();
    };
    socket.on("close", (code) => reject(new Error(`the stream closed with ${code}`)));
    socket.on("message", (data) => {
      const frame: ServerFrame = JSON.parse(String(data));
      if (frame.type === "events") return socket.send(JSON.stringify({ type: "ack", seq: frame.seq }));
      if (frame.type !== "reply" || frame.results.some(({ status }) => status !== "accepted"))
        return reject(new Error(String(data)));
      answered++;
      fill();
    });
    fill();
  }).finally(() => socket.terminate());
  return (commands.length * 1000) / (performance.now() - start);
}
