import { randomBytes } from "node:crypto";
import { sha256 } from "../../journal/format.ts";
import type { Identity, KeyInfo, NewKey, Ticket } from "../../protocol/http.ts";
import type { StreamObject } from "../../service/objects/streams.ts";
import { Refusal } from "../../service/refusal.ts";
import type { Tables } from "./tables.ts";

const TICKET_MS = 30_000;

function random(bytes: number): string {
  return randomBytes(bytes).toString("hex");
}

/** Keys and tickets. They are random, so a plain hash is enough to make the stored form useless. */
export class Keys {
  readonly #tables: Tables;

  constructor(tables: Tables) {
    this.#tables = tables;
  }

  create(wanted: Pick<KeyInfo, "role" | "firm" | "label">): NewKey {
    const key = `bf_${random(24)}`;
    const info = { id: `k_${random(8)}`, ...wanted, createdAt: Date.now() };
    this.add(info, sha256(key));
    return { key, ...info };
  }

  add(info: KeyInfo, hash: string): void {
    this.#tables.run("INSERT INTO keys VALUES (?, ?, ?)", info.id, hash, JSON.stringify(info));
  }

  list(): KeyInfo[] {
    return this.#tables.parsed("SELECT info FROM keys ORDER BY rowid");
  }

  identify(hash: string): Identity | undefined {
    const [info] = this.#tables.parsed<KeyInfo>("SELECT info FROM keys WHERE hash = ?", hash);
    if (!info || info.revokedAt !== undefined) return undefined;
    const { id, role, firm } = info;
    return firm === undefined ? { id, role } : { id, role, firm };
  }

  /** Gives the objects that may still hold a socket of the key. */
  revoke(id: string): StreamObject[] {
    const info = this.#info(id);
    if (!info) throw new Refusal(404, "notFound", "no key has that id; GET /v1/keys lists them");
    info.revokedAt ??= Date.now();
    this.#tables.run("UPDATE keys SET info = ? WHERE id = ?", JSON.stringify(info), id);
    return this.#tables.rows("SELECT kind, name FROM sockets WHERE key = ?", id);
  }

  /** Notes where a key opens a stream, so that a revocation finds it. */
  watch(id: string, { kind, name }: StreamObject): void {
    if (this.#info(id)?.revokedAt !== undefined) throw new Refusal(401, "unauthorized", "the key has been revoked");
    this.#tables.run("INSERT OR IGNORE INTO sockets VALUES (?, ?, ?)", id, kind, name);
  }

  unwatch(id: string, objects: StreamObject[]): void {
    for (const { kind, name } of objects) {
      this.#tables.run("DELETE FROM sockets WHERE key = ? AND kind = ? AND name = ?", id, kind, name);
    }
  }

  issue(identity: Identity): Ticket {
    const issued = { ticket: `bt_${random(24)}`, expiresAt: Date.now() + TICKET_MS };
    this.#tables.run("DELETE FROM tickets WHERE expiresAt < ?", Date.now());
    this.#tables.run(
      "INSERT INTO tickets VALUES (?, ?, ?)",
      sha256(issued.ticket),
      JSON.stringify(identity),
      issued.expiresAt,
    );
    return issued;
  }

  redeem(ticket: string): Identity | undefined {
    const query = "DELETE FROM tickets WHERE hash = ? AND expiresAt >= ? RETURNING identity";
    return this.#tables.parsed<Identity>(query, sha256(ticket), Date.now())[0];
  }

  #info(id: string): KeyInfo | undefined {
    return this.#tables.parsed<KeyInfo>("SELECT info FROM keys WHERE id = ?", id)[0];
  }
}
