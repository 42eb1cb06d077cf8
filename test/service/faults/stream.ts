import { note, request, textOf } from "./http.ts";

/** A reader of a stream that resumes after every break, as docs/protocol.md tells it to. */
export class Stream {
  events = [];
  /** Frames and closes that the protocol does not allow. */
  breaches = [];
  position;
  head;
  epoch;
  /** When it was first open. */
  openedAt;
  #world;
  #query;
  #socket;
  #opening;
  #awaited = new Map();
  #refs = 0;

  /** Without `symbol` it is the class's stream. */
  constructor(world, firm, { symbol, after, epoch, ...query }) {
    this.#world = world;
    this.#query = query;
    Object.assign(this, { firm, symbol, epoch, position: after, notices: Boolean(symbol || query.notices) });
    this.kind = symbol ? "instrument stream" : "class stream";
  }

  get isOpen() {
    return this.#socket !== undefined;
  }

  /** Connects, unless it is connected. */
  open() {
    this.#opening ??= this.#world
      .persist(`${this.firm}'s ${this.kind}`, () => this.isOpen || this.#connect())
      .finally(() => {
        this.#opening = undefined;
      });
    return this.#opening;
  }

  drop() {
    const socket = this.#socket;
    this.#socket = undefined;
    for (const answer of this.#awaited.values()) answer(undefined);
    this.#awaited.clear();
    if (socket?.readyState === WebSocket.OPEN) socket.close(1000);
  }

  /** Sends commands until they have been answered, on one connection after another. */
  send(commands) {
    const world = this.#world;
    const sentAt = world.now;
    return world.persist(`${this.firm}'s frame`, async () => {
      await this.open();
      const ref = ++this.#refs;
      const frame = await this.#exchange(ref, { type: "commands", ref, commands });
      if (frame?.type !== "reply" || world.strikes("reply is lost", this.kind)) return false;
      return note(world, this.firm, commands, frame, sentAt);
    });
  }

  /** The answer to a frame, or `undefined` if the connection ends first. */
  #exchange(ref, frame) {
    return new Promise((resolve) => {
      this.#awaited.set(ref, resolve);
      if (frame) this.#write(frame);
    });
  }

  #write(frame) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(frame));
    else this.drop();
  }

  async #connect() {
    const { name, keys } = this.#world;
    const wanted = Object.entries({ ...this.#query, after: this.position, epoch: this.epoch });
    const query = new URLSearchParams(wanted.filter(([, value]) => value !== undefined));
    const path = `${this.symbol ? `instruments/${this.symbol}` : `classes/${name}`}/stream?${query}`;
    const response = await request(keys[this.firm], path, { headers: { Upgrade: "websocket" } });
    const socket = response.webSocket;
    if (!socket) return textOf(response);
    this.#socket = socket;
    const listen = (type, handle) => socket.addEventListener(type, (event) => socket === this.#socket && handle(event));
    listen("message", ({ data }) => this.#take(JSON.parse(data)));
    listen("error", () => this.drop());
    listen("close", ({ code, reason }) => {
      this.drop();
      if (code >= 4001 && code <= 4003) this.#world.fail(new Error(`${this.kind} closed: ${code} ${reason}`));
    });
    const hello = this.#exchange("hello");
    socket.accept();
    return hello;
  }

  #take(frame) {
    const world = this.#world;
    if (world.strikes("socket drops", this.kind)) return this.drop();
    if (frame.type === "events") return this.#keep(frame);
    if (frame.type === "hello") {
      if (this.openedAt !== undefined) world.count(`resumes: ${this.kind}`);
      if (frame.seq !== (this.position ?? frame.head)) this.breaches.push(frame);
      Object.assign(this, { position: frame.seq, head: frame.head, epoch: frame.epoch });
      this.openedAt ??= world.now;
    }
    if (frame.type === "error" && frame.problem.status !== 503) this.breaches.push(frame);
    const ref = frame.type === "hello" ? "hello" : frame.ref;
    this.#awaited.get(ref)?.(frame);
    this.#awaited.delete(ref);
  }

  #keep({ seq, events }) {
    // An acknowledgement wakes the object, so they are as rare as the protocol allows.
    if (Math.floor(seq / 1000) > Math.floor(this.position / 1000)) this.#write({ type: "ack", seq });
    this.position = seq;
    this.events.push(...events);
    this.#world.hear(events);
  }
}
