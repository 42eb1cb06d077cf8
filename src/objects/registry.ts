import { DurableObject } from "cloudflare:workers";
import { REGISTRY } from "../journal/format.ts";
import type { Place } from "../journal/placement.ts";
import { type Change, cancelledFirm, type RegistryEntry } from "../journal/registry-entry.ts";
import { isStanding } from "../protocol/commands.ts";
import type { ClassInfo, Identity, KeyInfo, NewKey, SymbolsPage, Ticket } from "../protocol/http.ts";
import type { Affiliations } from "../report/schema.ts";
import { placed } from "../service/admit.ts";
import type { Env } from "../service/env.ts";
import type {
  Creator,
  Grant,
  LeaseRequest,
  Logged,
  RegistryCalls,
  RegistryCommand,
} from "../service/objects/registry.ts";
import type { StreamObject } from "../service/objects/streams.ts";
import { outcomeOf, Refusal, type Reply } from "../service/refusal.ts";
import { Store } from "./registry/store.ts";
import { GroupCommit } from "./storage/group-commit.ts";

/** For each kind of list, the symbols of a class after a given one. A shared host's instruments all begin with it. */
const SYMBOLS = {
  series: "SELECT symbol FROM series WHERE class = ?1 AND symbol > ?2",
  journals: `SELECT symbol FROM journals WHERE class = ?1 AND symbol > ?2 AND NOT instr(symbol, ':') UNION ALL
    SELECT symbol FROM placements WHERE symbol > ?2 AND host IN (SELECT symbol FROM journals WHERE class = ?1)`,
};

const REHEARSED = Symbol("rehearsed");

function logCommand({ classes, leases }: Store, command: NonNullable<Change["command"]>, connection?: number): Logged {
  const change = classes.command(command, connection);
  const { holders, idle } = leases.recipients(command.class, cancelledFirm(change));
  // Nothing shows of a consent or a resumption, and an idle host learns of it with its next lease.
  const isSilent = command.type === "consent" || command.type === "resume";
  return { class: command.class, change, holders, idle: isSilent ? [] : idle };
}

function execute(store: Store, command: RegistryCommand, connection?: number): Logged[] {
  const { classes, leases, standings } = store;
  if (command.type === "list") {
    classes.list(command.symbols);
    return [];
  }
  if (command.type === "class")
    return [{ class: command.name, change: classes.configure(command), ...leases.recipients(command.name) }];
  if (isStanding(command)) standings.take(command);
  const names = command.class === undefined ? classes.names() : [command.class];
  return names.map((name) => logCommand(store, { ...command, class: name }, connection));
}

function infoOf({ classes, standings }: Store, name: string): ClassInfo {
  const info = classes.info(name);
  if (!info) throw new Refusal(404, "notFound", `there is no class ${name}`);
  return { ...info, ...standings.of(name) };
}

/** Classes, listed series, their hosts and keys. It calls no other object: whoever changes it carries the news. */
export class Registry extends DurableObject<Env> implements RegistryCalls {
  #store: Store | undefined;
  readonly #groupCommit = new GroupCommit();

  execute(command: RegistryCommand, connection?: number): Reply<Logged[]> {
    return this.#change((store) => execute(store, command, connection));
  }

  rehearse(commands: [path: string, command: RegistryCommand][]): Reply<void> {
    return this.#use((store) => {
      let path = "";
      try {
        this.ctx.storage.transactionSync(() => {
          for (const each of commands) {
            [path] = each;
            execute(store, each[1]);
          }
          throw REHEARSED;
        });
      } catch (error) {
        if (error !== REHEARSED) throw placed(error, path);
      }
    });
  }

  places(symbols: string[]): Reply<(Place | null)[]> {
    return this.#use(({ classes }) => classes.places(symbols));
  }

  classes(): Reply<ClassInfo[]> {
    return this.#use((store) => store.classes.names().map((name) => infoOf(store, name)));
  }

  classInfo(name: string): Reply<ClassInfo> {
    return this.#use((store) => infoOf(store, name));
  }

  position(name: string): Reply<number> {
    return this.#use(({ classes }) => classes.position(name));
  }

  symbols(table: "series" | "journals", name: string, after: string, limit: number): Reply<SymbolsPage> {
    return this.#use((store) => {
      infoOf(store, name);
      const query = `${SYMBOLS[table]} ORDER BY symbol LIMIT ?3`;
      const symbols = store.tables.column(query, name, after, limit + 1);
      return { symbols: symbols.slice(0, limit), more: symbols.length > limit };
    });
  }

  claimStrategies(symbols: string[], creator?: Creator): Reply<(string | null)[]> {
    return this.#change(({ strategies }) => strategies.claim(symbols, creator));
  }

  strategiesOn(leg: string): Reply<string[]> {
    return this.#use(({ strategies }) => strategies.on(leg));
  }

  tradingHosts(name: string, from: number): Reply<string[]> {
    return this.#use((store) => {
      infoOf(store, name);
      return store.leases.trading(name, from);
    });
  }

  hostsWith(name: string, firm: string | undefined): Reply<string[]> {
    return this.#use((store) => {
      infoOf(store, name);
      return store.leases.hostsWith(name, firm);
    });
  }

  async lease(request: LeaseRequest): Reply<Grant> {
    await this.#groupCommit.join();
    return this.#use(({ leases }) => leases.grant(request));
  }

  follow(name: string): Reply<{ epoch: number; holders?: string[] }> {
    return this.#use(({ leases }) => leases.follow(name));
  }

  followed(name: string, epoch: number): Reply<void> {
    return this.#use(({ leases }) => leases.started(name, epoch));
  }

  unfollow(name: string): Reply<boolean> {
    return this.#use(({ leases }) => leases.unfollow(name));
  }

  createKey(wanted: Pick<KeyInfo, "role" | "firm" | "label">): Reply<NewKey> {
    return this.#use(({ keys }) => keys.create(wanted));
  }

  keys(): Reply<KeyInfo[]> {
    return this.#use(({ keys }) => keys.list());
  }

  identify(hash: string): Reply<Identity | undefined> {
    return this.#use(({ keys }) => keys.identify(hash));
  }

  revoke(id: string): Reply<StreamObject[]> {
    return this.#use(({ keys }) => keys.revoke(id));
  }

  watch(id: string, object: StreamObject): Reply<void> {
    return this.#use(({ keys }) => keys.watch(id, object));
  }

  unwatch(id: string, objects: StreamObject[]): Reply<void> {
    return this.#use(({ keys }) => keys.unwatch(id, objects));
  }

  issueTicket(identity: Identity): Reply<Ticket> {
    return this.#use(({ keys }) => keys.issue(identity));
  }

  redeemTicket(ticket: string): Reply<Identity | undefined> {
    return this.#use(({ keys }) => keys.redeem(ticket));
  }

  affiliations(): Reply<Affiliations> {
    return this.#use((store) => store.affiliations);
  }

  setAffiliations(affiliations: Affiliations): Reply<void> {
    return this.#use(({ meta }) => meta.set("affiliations", affiliations));
  }

  export(): Reply<RegistryEntry[]> {
    return this.#use((store) => store.export());
  }

  restore(entries: RegistryEntry[]): Reply<void> {
    return this.#change((store) => store.restore(entries));
  }

  #use<T>(work: (store: Store) => T): Reply<T> {
    return outcomeOf(REGISTRY, () => {
      this.#store ??= new Store(this.ctx.storage.sql);
      return work(this.#store);
    });
  }

  #change<T>(work: (store: Store) => T): Reply<T> {
    return this.#use((store) => this.ctx.storage.transactionSync(() => work(store)));
  }
}
