import { Out, RECORD_WORDS, Refusal } from "./abi";
import { Vector } from "./memory/vector";

// These two lie at fixed addresses, which spares each event a load.
/** The event records of the current call. */
export const output = changetype<Vector<i32>>(memory.data(offsetof<Vector<i32>>()));
/** The keys of the orders that the current call finished. */
export const finished = changetype<Vector<i32>>(memory.data(offsetof<Vector<i32>>()));

/** A class, because only methods can be marked for inlining in a way that the linter reads. */
@unmanaged
class Writer {
  @inline
  emit(head: i32, a: i32, b: i32, c: i32, d: i32, e: i32, f: i32, g: i32): void {
    const record = output.extend(RECORD_WORDS);
    store<i32>(record, head);
    store<i32>(record, a, 4);
    store<i32>(record, b, 8);
    store<i32>(record, c, 12);
    store<i32>(record, d, 16);
    store<i32>(record, e, 20);
    store<i32>(record, f, 24);
    store<i32>(record, g, 28);
  }
}

export const events = changetype<Writer>(0);

export function emit(head: i32, a: i32 = 0, b: i32 = 0, c: i32 = 0, d: i32 = 0, e: i32 = 0): void {
  events.emit(head, a, b, c, d, e, 0, 0);
}

export function highWord(size: i64): i32 {
  return i32(size >> 32);
}

let subject: i32 = 0;
let subjectAuction: i32 = 0;

/** Names the order, and the auction whose rules apply, for the refusals that follow. */
export function judge(key: i32, auction: i32 = 0): void {
  subject = key;
  subjectAuction = auction;
}

/** Always true, so that a list of checks reads `if (broken) return refuse(…)`. */
export function refuse(refusal: Refusal, a: i32 = 0, b: i32 = 0, c: i32 = 0): bool {
  events.emit(Out.refused, subject, refusal, a, b, c, subjectAuction, 0);
  return true;
}

/** Takes back the refusal just made, so that another can stand in its place. */
export function retractRefusal(): void {
  output.length -= RECORD_WORDS;
}
