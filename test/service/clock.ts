import { onTestFinished } from "vitest";

const HOUR_MS = 3_600_000;

/** Stops the clock of the Worker and of every object, at the start of an hour to come. Set `now` to move it. */
export function stoppedClock() {
  const { now } = Date;
  const clock = { now: (Math.ceil(now() / HOUR_MS) + 1) * HOUR_MS };
  Date.now = () => clock.now;
  onTestFinished(() => {
    Date.now = now;
  });
  return clock;
}
