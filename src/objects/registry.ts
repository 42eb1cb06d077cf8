import { DurableObject } from "cloudflare:workers";
import { REGISTRY } from "../journal/format.ts";
import type { Change, RegistryEntry } from "../journal/registry-entry.ts";
import type { ClassCommand, ClassWideCommand, ListCommand } from "../protocol/commands.ts";
import type { ClassInfo, Identity, KeyInfo, NewKey, SymbolsPage, Ticket } from "../protocol/http.ts";
import type { Affiliations } from "../report/schema.ts";
import { placed } from "./admit.ts";
import type { Env } from "./env.ts";
import { type Outcome, outcomeOf, Refusal } from "./refusal.ts";
import type { SocketHost } from "./registry/keys.ts";
import type { Grant, Leases, Recipients } from "./registry/leases.ts";
import { Store } from "./registry/store.ts";
import type { Creator } from "./registry/strategies.ts";
import { Gathering } from "./storage/gathering.ts";

export type RegistryCommand = ClassCommand | ListCommand | ClassWideCommand;

/** A change that is in the log, and the instruments that the caller must now take it to. */
export type Published = Recipients & { change: Change };

type Reply<T> = Promise<Outcome<T>>;

const REHEARSED = Symbol("rehearsed");

function execute({ classes, leases }: Store, command: RegistryCommand): Published | undefined {
  if (command.type === "list") return void classes.list(command.symbols);
  if (command.type === "class") return { change: classes.configure(command), ...leases.recipients(command.name) };
  const firm = command.type === "massCancel" ? command.firm : undefined;
  return { change: classes.command(command), ...leases.recipients(command.class, firm) };
}

function infoOf({ classes }: Store, name: string): ClassInfo {
  const info = classes.info(name);
  if (!info) throw new Refusal(404, "notFound", `there is no class ${name}`);
  return info;
}

/** Classes, listed series and keys. It calls no other object: whoever changes it carries the news. */
export class Registry extends DurableObject<Env> {
  #store: Store | undefined;
  readonly #gathering = new Gathering();

  execute(command: RegistryCommand): Reply<Published | undefined> {
    return this.#change((store) => execute(store, command));
  }

  /** Tries commands and undoes them, so that an array with a bad one changes nothing. Each comes with its path. */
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

  /** The class of each series or stock, or `null` where it is not listed. */
  classesOf(symbols: string[]): Reply<(string | null)[]> {
    return this.#use(({ classes }) => symbols.map((symbol) => classes.listing(symbol)?.class ?? null));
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
      const query = `SELECT symbol FROM ${table} WHERE class = ? AND symbol > ? ORDER BY symbol LIMIT ?`;
      const symbols = store.tables.column(query, name, after, limit + 1);
      return { symbols: symbols.slice(0, limit), more: symbols.length > limit };
    });
  }

  claimStrategies(symbols: string[], creator?: Creator): Reply<boolean[]> {
    return this.#change(({ strategies }) => strategies.claim(symbols, creator));
  }

  strategiesOn(leg: string): Reply<string[]> {
    return this.#use(({ strategies }) => strategies.on(leg));
  }

  async lease(symbol: string, position: number, firms: string[]): Reply<Grant> {
    await this.#gathering.join();
    return this.#use(({ leases }) => leases.grant(symbol, position, firms));
  }

  follow(name: string): Reply<ReturnType<Leases["follow"]>> {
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

  revoke(id: string): Reply<SocketHost[]> {
    return this.#use(({ keys }) => keys.revoke(id));
  }

  watch(id: string, host: SocketHost): Reply<void> {
    return this.#use(({ keys }) => keys.watch(id, host));
  }

  unwatch(id: string, hosts: SocketHost[]): Reply<void> {
    return this.#use(({ keys }) => keys.unwatch(id, hosts));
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
