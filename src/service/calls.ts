// Ways to call an object.
import { Refusal, type Reply } from "./refusal.ts";

/** The value of a call, or its refusal thrown. */
export async function once<T>(call: Reply<T>): Promise<T> {
  const outcome = await call;
  if ("problem" in outcome) throw Refusal.from(outcome.problem);
  return outcome.value;
}

const PAUSES_MS = [10, 100];

/** Whether an error says that the object gave no answer, and not that it refused. */
export function isUnanswered(error: unknown): boolean {
  return !(error instanceof Refusal) || error.problem.code === "unavailable";
}

/** As `once`, for a call that is safe to repeat. `call` must get a new stub: an exception can break the old one. */
export async function retried<T>(call: () => Reply<T>): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await once(call());
    } catch (error) {
      const pause = PAUSES_MS[attempt];
      // Trying an overloaded object again only adds to its load.
      if (pause === undefined || !isUnanswered(error) || (error as { overloaded?: boolean }).overloaded) throw error;
      await scheduler.wait(pause);
    }
  }
}

/** An object that takes longer than this over an answer counts as unreachable, so that cancels are not held up. */
const PATIENCE_MS = 3000;

/** Fails if `who` has not answered in time. The call itself goes on. */
export async function inTime<T>(who: string, answer: Promise<T>): Promise<T> {
  const late = Promise.withResolvers<never>();
  const timer = setTimeout(() => late.reject(new Error(`${who} gave no answer in time`)), PATIENCE_MS);
  try {
    return await Promise.race([answer, late.promise]);
  } finally {
    clearTimeout(timer);
  }
}

export const AT_ONCE = 64;

/** Calls many objects, a bounded number at a time. `call` must not throw. */
export async function fanOut<T>(
  targets: Iterable<T>,
  call: (target: T) => Promise<void>,
  atOnce = AT_ONCE,
): Promise<void> {
  const queue = [...targets];
  const next = queue.values();
  const work = async (): Promise<void> => {
    for (const target of next) await call(target);
  };
  await Promise.all(queue.slice(0, atOnce).map(work));
}

/** As `fanOut`, but once all have been called it throws the first error. */
export async function callAll<T>(
  targets: Iterable<T>,
  call: (target: T) => Promise<unknown>,
  atOnce?: number,
): Promise<void> {
  const errors: unknown[] = [];
  const tryCall = async (target: T): Promise<void> => {
    await call(target).catch((error) => errors.push(error));
  };
  await fanOut(targets, tryCall, atOnce);
  if (errors.length > 0) throw errors[0];
}
