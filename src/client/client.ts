import type * as http from "../protocol/http.ts";
import type { Book, OpenOrder, OpenRoute } from "../protocol/views.ts";
import type { SeenEvent } from "../protocol/visibility.ts";
import type { Affiliations, Report, ReportQuery } from "../report/schema.ts";
import { type LiveCommand, listOf } from "./commands.ts";
import { deliver, type SendOptions } from "./deliver.ts";
import { type ClientOptions, Http, LONG_MS, type RequestOptions } from "./http.ts";
import { ClassCommandStream, InstrumentStream, Stream } from "./stream.ts";
import type { ClassStreamOptions, InstrumentStreamOptions } from "./stream-options.ts";

const classPath = (name: string): string => `/v1/classes/${encodeURIComponent(name)}`;
const instrumentPath = (symbol: string): string => `/v1/instruments/${encodeURIComponent(symbol)}`;

/**
 * One key's view of a Betterfill service. A method that fails throws a `ServiceError`.
 *
 * @example
 * const client = new Client({ url: "http://127.0.0.1:8787", key });
 * const { results } = await client.send({ type: "cancel", symbol: ".XYZ270115C50", id: "a1" });
 */
export class Client {
  readonly #http: Http;

  constructor(options: ClientOptions) {
    this.#http = new Http(options);
  }

  /** A command that a rule rejects is a result, not an error. */
  send(commands: LiveCommand | readonly LiveCommand[], options?: SendOptions): Promise<http.CommandsReply> {
    return deliver(this.#http, listOf(commands), options ?? {});
  }

  /**
   * @example
   * for await (const event of client.stream(".XYZ270115C50", { after: 0 })) console.log(event);
   */
  stream(symbol: string, options: InstrumentStreamOptions = {}): InstrumentStream {
    return new InstrumentStream(this.#http, `${instrumentPath(symbol)}/stream`, options);
  }

  /**
   * With `commands` or `cancelOnDisconnect`, a firm's stream also takes commands for the whole class.
   *
   * @example
   * const stream = client.classStream("XYZ", { cancelOnDisconnect: true, events: false });
   * await stream.send({ type: "bulkQuote", quotes });
   */
  classStream(
    name: string,
    options: ClassStreamOptions & ({ commands: true } | { cancelOnDisconnect: true }),
  ): ClassCommandStream;
  classStream(name: string, options?: ClassStreamOptions): Stream;
  classStream(name: string, options: ClassStreamOptions = {}): Stream {
    const Kind = options.commands || options.cancelOnDisconnect ? ClassCommandStream : Stream;
    return new Kind(this.#http, `${classPath(name)}/stream`, options);
  }

  me(): Promise<http.Identity> {
    return this.#get("/v1/me");
  }

  limits(): Promise<http.ServiceLimits> {
    return this.#get("/v1/limits");
  }

  async classes(): Promise<http.ClassInfo[]> {
    return (await this.#get<{ classes: http.ClassInfo[] }>("/v1/classes")).classes;
  }

  classInfo(name: string): Promise<http.ClassInfo> {
    return this.#get(classPath(name));
  }

  /** Every listed series of a class, sorted. */
  series(name: string): Promise<string[]> {
    return this.#symbols(`${classPath(name)}/series`);
  }

  /** For the operator: every instrument of a class that has a history, strategies included. */
  journals(name: string): Promise<string[]> {
    return this.#symbols(`${classPath(name)}/journals`);
  }

  status(symbol: string): Promise<http.Status> {
    return this.#get(instrumentPath(symbol));
  }

  book(symbol: string): Promise<Book> {
    return this.#get(`${instrumentPath(symbol)}/book`);
  }

  /** An instrument's history up to the present, read a page at a time. */
  async *events(symbol: string, { after = 0 }: { after?: number } = {}): AsyncGenerator<SeenEvent, void> {
    for (let more = true; more; ) {
      const page = await this.#get<http.EventsPage>(`${instrumentPath(symbol)}/events`, { after });
      yield* page.events;
      after = page.events.at(-1)?.seq ?? after;
      more = page.more;
    }
  }

  /** Your live orders, quotes and responses. The operator gets everyone's, or one firm's. */
  async orders(symbol: string, query: { firm?: string } = {}): Promise<OpenOrder[]> {
    return (await this.#get<{ orders: OpenOrder[] }>(`${instrumentPath(symbol)}/orders`, query)).orders;
  }

  /** The same for a whole class, by symbol. */
  async classOrders(name: string, query: { firm?: string } = {}): Promise<http.ClassOrder[]> {
    const all: http.ClassOrder[] = [];
    for (;;) {
      const options = { query: { ...query, after: all.at(-1)?.symbol }, timeoutMs: LONG_MS };
      const { orders, more } = await this.#http.request<http.ClassOrdersPage>(
        "GET",
        `${classPath(name)}/orders`,
        options,
      );
      for (const order of orders) all.push(order);
      if (!more) return all;
    }
  }

  /** One order, or the sides of one quote, live or finished. `sender` picks a contra in which another firm named yours. */
  async order(symbol: string, id: string, query: { firm?: string; sender?: string } = {}): Promise<http.OrderStatus[]> {
    const path = `${instrumentPath(symbol)}/orders/${encodeURIComponent(id)}`;
    return (await this.#get<{ orders: http.OrderStatus[] }>(path, { ...query, finished: true })).orders;
  }

  async routes(symbol: string): Promise<OpenRoute[]> {
    return (await this.#get<{ routes: OpenRoute[] }>(`${instrumentPath(symbol)}/routes`)).routes;
  }

  /** One page, newest first. */
  auctions(symbol: string, query: { before?: number; limit?: number } = {}): Promise<http.AuctionsPage> {
    return this.#get(`${instrumentPath(symbol)}/auctions`, query);
  }

  auction(symbol: string, auction: number): Promise<http.AuctionDetail> {
    return this.#get(`${instrumentPath(symbol)}/auctions/${auction}`);
  }

  /** Runs a scenario, given as a file's text or as its lines. Nothing is stored. */
  async simulate(scenario: string | readonly object[]): Promise<SeenEvent[]> {
    const options = { body: scenario, repeatable: true, timeoutMs: LONG_MS };
    return (await this.request<{ events: SeenEvent[] }>("POST", "/v1/simulate", options)).events;
  }

  createKey(request: http.KeyRequest): Promise<http.NewKey> {
    return this.request("POST", "/v1/keys", { body: request });
  }

  async keys(): Promise<http.KeyInfo[]> {
    return (await this.#get<{ keys: http.KeyInfo[] }>("/v1/keys")).keys;
  }

  revokeKey(id: string): Promise<void> {
    return this.request("DELETE", `/v1/keys/${encodeURIComponent(id)}`, { repeatable: true });
  }

  report(query: ReportQuery = {}): Promise<Report> {
    return this.request("GET", "/v1/report", { query, timeoutMs: LONG_MS });
  }

  affiliations(): Promise<Affiliations> {
    return this.#get("/v1/affiliations");
  }

  /** Replaces all groups of affiliated accounts. */
  setAffiliations(affiliations: Affiliations): Promise<Affiliations> {
    return this.request("PUT", "/v1/affiliations", { body: affiliations, repeatable: true });
  }

  /** Any other route that answers with JSON. */
  request<T = unknown>(method: string, path: `/${string}`, options?: RequestOptions): Promise<T> {
    return this.#http.request(method, path, options);
  }

  async #symbols(path: string): Promise<string[]> {
    const all: string[] = [];
    for (;;) {
      const { symbols, more } = await this.#get<http.SymbolsPage>(path, { after: all.at(-1) });
      for (const symbol of symbols) all.push(symbol);
      if (!more) return all;
    }
  }

  #get<T>(path: string, query?: RequestOptions["query"]): Promise<T> {
    return this.#http.request("GET", path, { query });
  }
}
