// Sweep and AIM: an Agency Order lives on while its contracts are away, for as long as its contras are bound.
import { Flag } from "../abi";
import { Order } from "../book/order";
import { Instrument } from "../instrument";

export function startRouting(instrument: Instrument, agency: Order): void {
  agency.flags |= Flag.sweep;
  agency.previous = changetype<Order>(instrument.routing);
  instrument.routing = agency;
  agency.time = ++instrument.clock;
  for (let contra = agency.next; contra; contra = contra!.next) contra.time = ++instrument.clock;
}

export function stopRouting(instrument: Instrument, agency: Order): void {
  agency.flags &= ~Flag.sweep;
  let holder = changetype<usize>(instrument) + offsetof<Instrument>("routing");
  while (load<Order>(holder) !== agency) holder = load<usize>(holder) + offsetof<Order>("previous");
  store<Order>(holder, agency.previous);
}
