import { useEffect, useMemo, useState } from "preact/hooks";

export interface Loaded<T> {
  /** Stays while a reload runs, and after one fails. */
  value?: T;
  error?: unknown;
  reload(): void;
}

/** Runs `load` whenever `inputs` change. An answer to earlier inputs is never shown. */
export function useLoad<T>(load: () => Promise<T>, inputs: unknown[]): Loaded<T> {
  const asked = useMemo(() => ({}), inputs);
  const [attempt, setAttempt] = useState(0);
  const [answer, setAnswer] = useState<{ asked: object; value?: T; error?: unknown }>();
  useEffect(() => {
    let wanted = true;
    load().then(
      (value) => wanted && setAnswer({ asked, value }),
      (error: unknown) => wanted && setAnswer((last) => ({ ...(last?.asked === asked && last), asked, error })),
    );
    return () => {
      wanted = false;
    };
  }, [asked, attempt]);
  const { value, error } = answer?.asked === asked ? answer : {};
  return { value, error, reload: () => setAttempt((last) => last + 1) };
}
