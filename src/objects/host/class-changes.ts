import { isTrading } from "../../engine/complex/leg-markets.ts";
import type { Input } from "../../journal/entry.ts";
import { isStrategyHost } from "../../journal/placement.ts";
import { type Change, cancelledFirm } from "../../journal/registry-entry.ts";
import { addressedTo, isStanding } from "../../protocol/commands.ts";
import { kindOf } from "../../protocol/symbol.ts";
import type { Listed } from "../../service/objects/registry.ts";
import type { Journal } from "../journals/journal.ts";
import type { JournalStore } from "../journals/store.ts";
import { ClassStanding } from "./class-standing.ts";
import type { Instruments } from "./instruments.ts";

/** An auction still open this long after its time has been held up, and its lease may have run out. */
const STALE_MS = 3000;
/** Keeps a row short enough to be published, however many instruments and appointments a class has. */
const INSTRUMENTS_IN_A_ROW = 1000;

function isHalt({ command }: Change): boolean {
  return command?.type === "phase" && (command.phase === "halted" || command.phase === "preOpen");
}

export function closes({ command }: Change): boolean {
  return command?.type === "phase" && !isTrading(command.phase);
}

function inputFor(symbol: string, change: Change, at: number): Input {
  const { position, settings, command } = change;
  const kind = kindOf(symbol);
  if (!command) return settings ? { at, position, settings } : { at, position };
  if (command.type === "suspend")
    return { at, position, command: { type: "massCancel", firm: command.target, symbol } };
  if (isStanding(command) || (kind === "strategy" && closes(change))) return { at, position };
  // A strategy takes its class's phase from its legs. Opening the class also lifts a halt of the strategy alone.
  const own = command.type === "phase" && kind === "strategy" ? { ...command, phase: "regular" as const } : command;
  return { at, position, command: addressedTo(symbol, own) };
}

/** Takes the changes of a class's log to each of a host's instruments, in order and each at its own time. */
export class ClassChanges {
  /** A strategy whose legs are elsewhere applies its changes later in the turn, in order with those of its legs. */
  readonly waiting: Change[] = [];
  readonly standing = new ClassStanding();
  /** For each firm, the last class connection that this host has heard to end since it woke. */
  readonly #ended = new Map<string, number>();
  readonly #waits: boolean;
  readonly #store: JournalStore;
  readonly #instruments: Instruments;
  readonly #commit: () => void;

  constructor(host: string, store: JournalStore, instruments: Instruments, commit: () => void) {
    this.#waits = isStrategyHost(host);
    this.#store = store;
    this.#instruments = instruments;
    this.#commit = commit;
  }

  /** The last change that has come to all the instruments, or 0 if there are none. */
  get position(): number {
    let least: number | undefined;
    for (const { head } of this.#store.journals.values()) least = Math.min(least ?? head.position, head.position);
    return this.waiting.at(-1)?.position ?? least ?? 0;
  }

  /** The change up to which no mass cancel is owed: a new instrument has no command until it has caught up. */
  get cancelled(): number {
    let [furthest, leastUsed] = [0, Number.POSITIVE_INFINITY];
    for (const { head } of this.#store.journals.values()) {
      furthest = Math.max(furthest, head.position);
      if (head.used) leastUsed = Math.min(leastUsed, head.position);
    }
    return Math.min(furthest, leastUsed);
  }

  /** Begins the history of newly listed instruments, as of their listing. */
  begin({ symbols, opening }: Listed): void {
    for (const symbol of symbols) {
      if (this.#store.journals.has(symbol)) continue;
      const journal = this.#store.begin(symbol);
      this.#instruments.add(journal);
      for (const change of opening) journal.record(inputFor(symbol, change, Math.min(change.at, Date.now())));
      this.#commitIfLong();
    }
  }

  take(changes: readonly Change[]): void {
    const known = changes.length === 0 ? 0 : this.position;
    const fresh = changes.filter(({ position }) => position > known);
    const halt = fresh.findLast(isHalt);
    if (halt) this.#abandonStale(halt);
    for (const [i, change] of fresh.entries()) {
      const { command, connection } = change;
      this.standing.take(change);
      if (connection && command?.type === "massCancel" && !this.hasEnded(command.firm, connection))
        this.#ended.set(command.firm, connection);
      if (this.#waits) this.waiting.push(change);
      else this.apply(change, fresh.slice(i + 1));
    }
  }

  hasEnded(firm: string, connection: number): boolean {
    return connection <= (this.#ended.get(firm) ?? 0);
  }

  /** Such a change, or one after it, may have been acknowledged without us, so what it forbids must not trade first. */
  isLate({ at }: Change): boolean {
    const { deadline, interrupted } = this.#instruments;
    return deadline !== undefined && at >= deadline && (deadline === interrupted || at > deadline + STALE_MS);
  }

  /** `later` are the changes that are known to follow it. */
  apply(change: Change, later = this.waiting): void {
    const instruments = this.#instruments;
    // A firm could compare its mass cancel's times across series, and so find where a hidden command had just come.
    // But time never goes back, so it must not pass a later phase, whose time would show what woke the host.
    const nextPhase = later.find(({ command }) => command?.type === "phase")?.at ?? Number.POSITIVE_INFINITY;
    const firm = cancelledFirm(change);
    const stamp = firm === undefined ? Math.min(change.at, Date.now()) : Math.min(instruments.now(), nextPhase);
    const comesFirst = change.at < (instruments.deadline ?? 0) || this.isLate(change);
    const at = comesFirst ? instruments.beforeOverdue(stamp) : stamp;
    instruments.advance(at);
    const isStrategy = ({ instrument }: Journal): boolean => kindOf(instrument.symbol) === "strategy";
    const behind = this.#behind(change);
    const record = (journal: Journal): void => {
      const isMoot =
        firm === undefined ? change.command && isStanding(change.command) : !journal.instrument.holds(firm);
      if (isMoot) journal.pass(change.position);
      else instruments.change(journal, inputFor(journal.instrument.symbol, change, at));
      this.#commitIfLong();
    };
    // As in the library, a cancel reaches the strategies first, and any other change the legs.
    const goesFirst = (journal: Journal): boolean => isStrategy(journal) === (firm !== undefined);
    for (const journal of behind) if (goesFirst(journal)) record(journal);
    if (change.command?.type === "phase") instruments.followPhases(at);
    for (const journal of behind) if (!goesFirst(journal)) record(journal);
  }

  #behind({ position }: Change): Journal[] {
    return [...this.#store.journals.values()].filter(({ head }) => head.position < position);
  }

  #commitIfLong(): void {
    if (this.#store.shared.pending.length >= INSTRUMENTS_IN_A_ROW) this.#commit();
  }

  /** The halt may have been acknowledged long ago. Then nothing may trade, though under 6.74A a halt executes. */
  #abandonStale(halt: Change): void {
    const now = Date.now();
    if (now <= (this.#instruments.deadline ?? now) + STALE_MS) return;
    for (const journal of this.#behind(halt)) {
      const { deadline } = journal.instrument;
      if (deadline !== undefined) this.#instruments.change(journal, { at: Math.min(now, deadline - 1), abandon: true });
    }
  }
}
