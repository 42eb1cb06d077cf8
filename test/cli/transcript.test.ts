import { expect, test } from "vitest";
import { Transcript } from "../../src/cli/live/send/transcript.ts";

const event = (symbol, seq) => ({ symbol, seq });

/** A transcript that follows A and B, whose histories each have three events. */
async function following() {
  const [reads, printed] = [[], []];
  const client = {
    status: async () => ({ seq: 0 }),
    async *events(symbol, { after }) {
      reads.push(`${symbol} after ${after}`);
      for (let seq = after + 1; seq <= 3; seq++) yield event(symbol, seq);
    },
  };
  const transcript = new Transcript(client as never, async (events) => {
    printed.push(...events.map(({ symbol, seq }) => symbol + seq));
  });
  for (const symbol of "AB") await transcript.follow(symbol);
  return { transcript, reads, printed };
}

test("a reply to the reader's own key is printed as it is, and a history is read only at a gap and at the end", async () => {
  const { transcript, reads, printed } = await following();
  await transcript.add([event("A", 1), event("B", 2), event("C", 7)], true);
  await transcript.add([event("A", 2), event("B", 3)], true);
  await transcript.finish();
  expect(printed.join(" ")).toBe("C7 A1 B1 B2 B3 A2 A3");
  expect(reads).toEqual(["B after 0", "A after 2", "B after 3"]);
});

test("a reply to a firm's key is replaced by the history, in the instruments that are followed", async () => {
  const { transcript, reads, printed } = await following();
  await transcript.add([event("A", 1), event("C", 1)], false);
  await transcript.finish();
  expect(printed.join(" ")).toBe("C1 A1 A2 A3 B1 B2 B3");
  expect(reads).toEqual(["A after 0", "A after 3", "B after 0"]);
});
