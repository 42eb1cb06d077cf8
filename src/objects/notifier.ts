import { DurableObject } from "cloudflare:workers";
import { fanOut, inTime, retried } from "../service/calls.ts";
import type { Env } from "../service/env.ts";
import type { NotifierCalls } from "../service/objects/notifier.ts";
import { logFault, outcomeOf, type Reply } from "../service/refusal.ts";
import { hostOf } from "../service/stubs.ts";
import { Alarm } from "./storage/alarm.ts";
import { Meta } from "./storage/meta.ts";

/** Few, so that waking a whole class leaves room for trading. */
const AT_ONCE = 8;
const HOSTS_IN_A_ROW = 250;
/** One invocation may make only so many calls, so the alarm goes on from there. */
const ROWS_IN_A_RUN = 4;
const BACKSTOP_MS = 10_000;
/** A host that cannot be reached is tried again with growing pauses, for about an hour. */
const MOST_TRIES = 12;

type Row = { place: number; hosts: string; tries: number };

/**
 * Wakes a class's idle hosts after a change, so that their readers hear of it. The Worker cannot do that, since the
 * platform drops its work 30 seconds after its answer.
 */
export class Notifier extends DurableObject<Env> implements NotifierCalls {
  readonly #alarm = new Alarm(this.ctx.storage);
  #running: Promise<void> | undefined;

  notify(hosts: string[]): Reply<void> {
    return outcomeOf("notifier", () => {
      this.#open();
      for (let start = 0; start < hosts.length; start += HOSTS_IN_A_ROW)
        this.#add(hosts.slice(start, start + HOSTS_IN_A_ROW), 0);
      this.#alarm.by(Date.now() + BACKSTOP_MS);
      void this.#run();
    });
  }

  override alarm(): Promise<void> {
    return this.#alarm.ring(() => this.#run());
  }

  #open(): void {
    const { sql } = this.ctx.storage;
    new Meta(sql);
    sql.exec(`CREATE TABLE IF NOT EXISTS waiting (place INTEGER PRIMARY KEY, hosts TEXT NOT NULL,
      tries INTEGER NOT NULL, dueAt INTEGER NOT NULL)`);
  }

  #add(hosts: string[], tries: number): void {
    const dueAt = tries === 0 ? 0 : Date.now() + 1000 * 2 ** (tries - 1);
    this.ctx.storage.sql.exec("INSERT INTO waiting VALUES (NULL, ?, ?, ?)", JSON.stringify(hosts), tries, dueAt);
  }

  /** Whether the run went well. */
  async #run(): Promise<boolean> {
    this.#running ??= this.#wakeSome().finally(() => {
      this.#running = undefined;
    });
    const running = this.#running;
    return "value" in (await outcomeOf("notifier", () => running));
  }

  async #wakeSome(): Promise<void> {
    const { sql } = this.ctx.storage;
    this.#open();
    for (let rows = 0; rows < ROWS_IN_A_RUN; rows++) {
      const [row] = sql.exec<Row>("SELECT * FROM waiting WHERE dueAt <= ? LIMIT 1", Date.now()).toArray();
      if (!row) break;
      const missed = await this.#wake(JSON.parse(row.hosts));
      if (missed.length > 0 && row.tries < MOST_TRIES) this.#add(missed, row.tries + 1);
      sql.exec("DELETE FROM waiting WHERE place = ?", row.place);
    }
    const { dueAt } = sql.exec<{ dueAt: number | null }>("SELECT min(dueAt) AS dueAt FROM waiting").one();
    if (dueAt !== null) this.#alarm.by(dueAt);
  }

  /** Gives those that could not be reached. */
  async #wake(hosts: string[]): Promise<string[]> {
    const missed: string[] = [];
    const wake = (host: string): Promise<void> =>
      inTime(
        host,
        retried(() => hostOf(this.env, host).renew()),
      ).catch((error) => {
        logFault(error, { object: host });
        missed.push(host);
      });
    await fanOut(hosts, wake, AT_ONCE);
    return missed;
  }
}
