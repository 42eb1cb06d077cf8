import { createHash } from "node:crypto";

/** A seed's numbers for one purpose, so that how many one part draws does not change what another gets. */
export function randomOf(seed, purpose) {
  let block = Buffer.from(`${seed} ${purpose}`);
  let used = block.length;
  const fraction = () => {
    if (used === block.length) [block, used] = [createHash("sha512").update(block).digest(), 0];
    used += 4;
    return block.readUInt32BE(used - 4) / 2 ** 32;
  };
  const between = (least, most) => least + Math.floor(fraction() * (most - least + 1));
  const pick = (choices) => choices[between(0, choices.length - 1)];
  return {
    between,
    pick,
    chance: (probability) => fraction() < probability,
    /** One of the keys, as often as its value says. */
    weighted: (weights) => pick(Object.entries(weights).flatMap(([key, weight]) => new Array(weight).fill(key))),
  };
}
