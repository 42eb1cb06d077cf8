import { useState } from "preact/hooks";
import { Client, type CommandsReply, type Identity } from "../client/index.ts";
import { parseCommand } from "../protocol/parse.ts";
import { recall, remember } from "./storage.ts";
import { type Loaded, useLoad } from "./ui/use-load.ts";

export interface Session {
  client: Client;
  me: Identity;
}

export interface Keyring {
  /** `null` without a key. */
  session: Loaded<Session | null>;
  /** The service stopped accepting the key. */
  lapsed: boolean;
  signIn(key: string): Promise<undefined>;
  signOut(): void;
}

/** A person is waiting, and would rather be told than have an old order arrive. */
const RETRY_MS = 2000;

/** The key is kept for this tab alone, so that two tabs can be two firms. */
export function useKeyring(): Keyring {
  const [key, setKey] = useState(() => recall("sessionStorage", "key"));
  const [lapsed, setLapsed] = useState(false);

  function keep(next: string | undefined): void {
    remember("sessionStorage", "key", next);
    setKey(next);
    setLapsed(false);
  }

  async function watchedFetch(url: string, init: RequestInit): Promise<Response> {
    const response = await fetch(url, init);
    if (response.status === 401) {
      keep(undefined);
      setLapsed(true);
    }
    return response;
  }

  const session = useLoad(async () => {
    if (key === undefined) return null;
    const client = new Client({ url: location.origin, key, retryMs: RETRY_MS, fetch: watchedFetch });
    return { client, me: await client.me() };
  }, [key]);

  async function signIn(offered: string): Promise<undefined> {
    await new Client({ url: location.origin, key: offered, retryMs: RETRY_MS }).me();
    keep(offered);
  }

  return { session, lapsed, signIn, signOut: () => keep(undefined) };
}

/** Checks what a form has put together, and sends it. A rejection is thrown, with its paragraph. */
export async function submit({ client, me }: Session, input: object): Promise<CommandsReply["events"]> {
  const { events, results } = await client.send(
    parseCommand(me.firm === undefined ? input : { ...input, firm: me.firm }),
  );
  const [result] = results;
  if (result?.status === "accepted") return events;
  if (result?.status !== "rejected")
    throw new Error("No answer came. It may have been carried out: look before you send it again.");
  const rule = events.find((event) => event.type === "rejected")?.rule;
  throw new Error(`Rejected${rule ? ` under Rule ${rule}` : ""}: ${result.message}`);
}
