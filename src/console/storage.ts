type Area = "localStorage" | "sessionStorage";

// A browser that blocks storage throws at the first touch. The console then works, but forgets on reload.

export function recall(area: Area, name: string): string | undefined {
  try {
    return window[area].getItem(`betterfill.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(area: Area, name: string, value: string | undefined): void {
  try {
    if (value === undefined) window[area].removeItem(`betterfill.${name}`);
    else window[area].setItem(`betterfill.${name}`, value);
  } catch {}
}
