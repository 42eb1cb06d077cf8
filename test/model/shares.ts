import { type Claim, firmsOf, sum } from "./terms.ts";

/** 5.32(a)(1)(A). `sizes` are in time order, here and below. */
export function byTime(sizes: number[], contracts: number) {
  let left = contracts;
  return sizes.map((size) => {
    const share = Math.min(size, left);
    left -= share;
    return share;
  });
}

/** 5.32(a)(1)(B), in big integers so that no size can overflow it. */
export function proRata(sizes: number[], contracts: number) {
  const total = BigInt(sum(sizes, (size) => size));
  if (total <= contracts) return sizes;
  const rows = sizes.map((size) => {
    const exact = BigInt(size) * BigInt(contracts);
    return { size, share: Number(exact / total), fraction: exact % total };
  });
  const sizeTime = rows.toSorted((a, b) => b.size - a.size);
  const roundedUp = sizeTime.filter((row) => 2n * row.fraction >= total);
  const roundedDown = sizeTime.filter((row) => row.fraction > 0n && 2n * row.fraction < total);
  const leftOver = contracts - sum(rows, (row) => row.share);
  for (const row of [...roundedUp, ...roundedDown].slice(0, leftOver)) row.share++;
  return rows.map((row) => row.share);
}

/** The claims with the size that `algorithm` gives each. */
export function share(algorithm: string, claims: Claim[], contracts: number): Claim[] {
  const sizes = claims.map((claim) => claim.size);
  const shares = (algorithm === "proRata" ? proRata : byTime)(sizes, contracts);
  return claims.map(({ piece }, i) => ({ piece, size: shares[i] }));
}

/** Pro-rata with each firm as one participant, whose contracts go to its pieces by time: 5.37(c)(5)(C). */
export function shareByFirm(claims: Claim[], contracts: number): Claim[] {
  const firms = firmsOf(claims.map((claim) => claim.piece));
  const groups = firms.map((firm) => claims.filter((claim) => claim.piece.firm === firm));
  const sizes = groups.map((group) => sum(group, (claim) => claim.size));
  return proRata(sizes, contracts).flatMap((size, i) => share("priceTime", groups[i], size));
}

/** The claims cut down, latest first, so that no firm's add up to more than its cap. */
export function capByFirm(claims: Claim[], capOf: (firm: string) => number): Claim[] {
  const used = new Map<string, number>();
  return claims.map(({ piece, size }) => {
    const before = used.get(piece.firm) ?? 0;
    const kept = Math.min(size, capOf(piece.firm) - before);
    used.set(piece.firm, before + kept);
    return { piece, size: kept };
  });
}
