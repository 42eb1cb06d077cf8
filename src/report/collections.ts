/** The value at `key`, which is made on first use. */
export function entry<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

/** An order of names that is the same in every locale. */
export function byText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}
