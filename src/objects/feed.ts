import { InputError } from "../protocol/errors.ts";
import { CLOSE } from "../protocol/stream.ts";
import { retried } from "../service/calls.ts";
import { limitsOf } from "../service/env.ts";
import type { Delivery, FeedCalls, StreamRequest } from "../service/objects/streams.ts";
import { isRefusal, outcomeOf, type Reply } from "../service/refusal.ts";
import { registryOf } from "../service/stubs.ts";
import { Alarm } from "./storage/alarm.ts";
import { GroupCommit } from "./storage/group-commit.ts";
import { Meta } from "./storage/meta.ts";
import type { Source } from "./storage/page.ts";
import { EventServer } from "./streams/event-server.ts";
import { seenInRuns, Timeline } from "./streams/timeline.ts";

const KEEP_MS = 3_600_000;
const TIDY_MS = 600_000;

/** A stream is kept only while it has readers, so that a class that nobody follows pays nothing for it. */
interface Era {
  class: string;
  epoch: number;
  ended: boolean;
  /** When there last was a reader, to within `TIDY_MS`. */
  readAt: number;
  cuts: [at: number, batch: number][];
}

interface Open {
  meta: Meta<{ era: Era }>;
  era: Era | undefined;
  timeline: Timeline;
}

/** A class's stream: its instruments' events in one order, kept for an hour. */
export class Feed extends EventServer implements FeedCalls {
  protected readonly kind = "class";
  readonly #alarm = new Alarm(this.ctx.storage);
  #open: Open | undefined;
  readonly #groupCommit = new GroupCommit();

  async publish(delivery: Delivery): Reply<number> {
    await this.#groupCommit.join();
    return outcomeOf(delivery.class, () => this.#use((open) => this.#take(open, delivery)));
  }

  override alarm(): Promise<void> {
    return this.#alarm.ring(async () => "value" in (await outcomeOf(this.kind, () => this.#tidy())));
  }

  protected async withSource<T>(name: string, work: (source: Source) => T, opening?: StreamRequest): Promise<T> {
    return this.#use((open) => {
      if (opening?.epoch !== undefined) this.#adopt(open, name, opening.epoch);
      if (opening && open.era) this.#keep(open, { ...open.era, readAt: Date.now() });
      return work(open.timeline);
    });
  }

  protected takeCommands(): never {
    throw new InputError("type", "this class stream takes no commands; open it with commands=true");
  }

  #use<T>(work: (open: Open) => T): T {
    try {
      if (!this.#open) {
        const meta: Open["meta"] = new Meta(this.ctx.storage.sql);
        this.#open = { meta, era: meta.get("era"), timeline: new Timeline(this.ctx.storage) };
      }
      return work(this.#open);
    } catch (error) {
      if (!isRefusal(error)) this.#open = undefined;
      throw error;
    }
  }

  #take(open: Open, delivery: Delivery): number {
    this.#adopt(open, delivery.class, delivery.epoch);
    if (open.era?.epoch !== delivery.epoch || open.era.ended) return delivery.from + delivery.rows.length;
    const { next, runs } = open.timeline.take(delivery);
    const { unackedEvents } = limitsOf(this.env);
    this.readers.publish(delivery.class, open.timeline, unackedEvents, (reader) => seenInRuns(reader, runs));
    return next;
  }

  #keep(open: Open, era: Era): void {
    open.meta.set("era", era);
    open.era = era;
  }

  #erase(open: Open): void {
    this.readers.closeWhere(() => true, CLOSE.cannotResume, "the stream has begun again");
    Timeline.erase(this.ctx.storage);
    open.timeline = new Timeline(this.ctx.storage);
  }

  #adopt(open: Open, name: string, epoch: number): void {
    if (epoch <= (open.era?.epoch ?? 0)) return;
    this.#erase(open);
    this.#keep(open, { class: name, epoch, ended: false, readAt: Date.now(), cuts: [] });
    this.#alarm.by(Date.now() + TIDY_MS);
  }

  async #tidy(): Promise<void> {
    const now = Date.now();
    const era = this.#use((open) => {
      if (!open.era || open.era.ended) return undefined;
      const { cuts, readAt } = open.era;
      const stale = cuts.findLast(([at]) => at <= now - KEEP_MS);
      if (stale) open.timeline.dropBefore(stale[1]);
      const kept: Era["cuts"] = [...cuts.filter(([at]) => at > now - KEEP_MS), [now, open.timeline.cut()]];
      this.#keep(open, { ...open.era, cuts: kept, readAt: this.readers.all.length > 0 ? now : readAt });
      this.#alarm.by(now + TIDY_MS);
      return open.era;
    });
    if (!era || era.readAt > now - KEEP_MS - TIDY_MS) return;
    if (!(await retried(() => registryOf(this.env).unfollow(era.class)))) return;
    this.#use((open) => {
      if (open.era?.epoch !== era.epoch) return;
      this.#erase(open);
      this.#keep(open, { ...era, ended: true });
    });
  }
}
