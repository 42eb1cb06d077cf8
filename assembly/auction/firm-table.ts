import { allocate } from "../memory/heap";
import { newVector } from "../memory/vector";

/** Each value plus one, by firm, so that fresh memory means "absent". */
const values = newVector<i32>();
const present = newVector<i32>();

/** A number of zero or more for each of some firms. Clearing costs only as much as was set. */
@unmanaged
class FirmTable {
  get count(): i32 {
    return present.length;
  }

  /** The firms in the order in which they were first set. */
  nth(index: i32): i32 {
    return present.at(index);
  }

  /** -1 if absent. */
  get(firm: i32): i32 {
    return firm < values.length ? values.at(firm) - 1 : -1;
  }

  set(firm: i32, value: i32): void {
    if (firm >= values.length) values.resize(firm + 1);
    if (values.at(firm) === 0) present.push(firm);
    values.set(firm, value + 1);
  }

  clear(): void {
    for (let i = 0; i < present.length; i++) values.set(present.at(i), 0);
    present.clear();
  }
}

export const firms = changetype<FirmTable>(allocate(1));
