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
  /** The quotes that were answered on it, and those of them that must be gone by the next `hello`. */
  #quotes = [];
  #lapsed = [];

  /** Without `symbol` it is the class's stream, which is a class connection if it takes commands. */
  constructor(world, firm, { symbol, after, epoch, ...query }) {
    this.#world = world;
    this.#query = query;
    Object.assign(this, { firm, symbol, epoch, position: after, notices: Boolean(symbol || query.notices) });
    Object.assign(this, { types: query.types, withEvents: query.events !== false });
    const takesCommands = query.commands || query.cancelOnDisconnect;
    this.kind = symbol ? "instrument stream" : takesCommands ? "class connection" : "class stream";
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
      return this.sendOnce(commands, sentAt);
    });
  }

  /** Tells whether all were answered. */
  async sendOnce(commands, sentAt = this.#world.now) {
    const world = this.#world;
    const ref = ++this.#refs;
    const frame = await this.#exchange(ref, { type: "commands", ref, commands });
    if (frame?.type !== "reply" || world.strikes("reply is lost", this.kind)) return false;
    if (!this.withEvents) world.count(`results alone: ${this.kind}`);
    const before = world.answers.length;
    const isAnswered = note(world, this.firm, commands, frame, sentAt);
    const quotes = world.answers.slice(before).filter(({ command }) => command.type === "quote");
    if (this.#query.cancelOnDisconnect) this.#quotes.push(...quotes.map(({ command }) => command.id));
    return isAnswered;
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
    const wanted = Object.entries({
      ...this.#query,
      ...(this.withEvents && { after: this.position, epoch: this.epoch }),
    });
    const query = new URLSearchParams(wanted.filter(([, value]) => value !== undefined));
    const path = `${this.symbol ? `instruments/${this.symbol}` : `classes/${name}`}/stream?${query}`;
    const response = await request(keys[this.firm], path, { headers: { Upgrade: "websocket" } });
    const socket = response.webSocket;
    if (!socket) return textOf(response);
    this.#socket = socket;
    const listen = (type, handle) => socket.addEventListener(type, (event) => socket === this.#socket && handle(event));
    listen("message", ({ data }) => this.#take(JSON.parse(data)));
    listen("error", () => this.#ended());
    listen("close", ({ code, reason }) => {
      this.#ended();
      if (code >= 4001 && code <= 4003) this.#world.fail(new Error(`${this.kind} closed: ${code} ${reason}`));
    });
    const hello = this.#exchange("hello");
    socket.accept();
    return hello;
  }

  /** Only an end that the service has brought about is sure to be known to it before the next connection. */
  #ended() {
    this.#lapsed.push(...this.#quotes.splice(0));
    this.drop();
  }

  #take(frame) {
    const world = this.#world;
    if (world.strikes("socket drops", this.kind)) return this.drop();
    if (frame.type === "events") return this.#keep(frame);
    if (frame.type === "hello") {
      if (this.openedAt !== undefined) world.count(`resumes: ${this.kind}`);
      if (this.#lapsed.length > 0) world.count(`quotes lapse: ${this.kind}`);
      for (const id of this.#lapsed.splice(0)) world.disconnected.add(id);
      if (this.withEvents && frame.seq !== (this.position ?? frame.head)) this.breaches.push(frame);
      Object.assign(this, { position: frame.seq, head: frame.head, epoch: frame.epoch });
      this.openedAt ??= world.now;
    }
    if (frame.type === "error" && frame.problem.status !== 503) this.breaches.push(frame);
    const ref = frame.type === "hello" ? "hello" : frame.ref;
    this.#awaited.get(ref)?.(frame);
    this.#awaited.delete(ref);
  }

  #keep(frame) {
    const { seq, events } = frame;
    if (!this.withEvents || seq <= this.position) this.breaches.push(frame);
    // An acknowledgement wakes the object, so they are as rare as the protocol allows.
    if (Math.floor(seq / 1000) > Math.floor(this.position / 1000)) this.#write({ type: "ack", seq });
    this.position = seq;
    this.events.push(...events);
    this.#world.hear(events);
  }
}
