export { app as default } from "./api/app.ts";
export { Feed } from "./objects/feed.ts";
export { Gateway } from "./objects/gateway.ts";
export { Notifier } from "./objects/notifier.ts";
export { Registry } from "./objects/registry.ts";
export { Series } from "./objects/series.ts";
export { Strategy } from "./objects/strategy.ts";
