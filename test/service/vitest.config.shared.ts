import { serviceProject } from "./project.ts";

// The protocol's guarantees once more, where series share a host.
export default serviceProject("workerd-shared", "expiry", [
  "{commands,auctions,streams,class-stream,recovery,operations,routes,limits}.test.ts",
  "strategy-{cases,routes}.test.ts",
]);
