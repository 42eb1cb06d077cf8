export { app as default } from "./api/app.ts";
export { Feed } from "./objects/feed.ts";
export { Registry } from "./objects/registry.ts";
export { Series } from "./objects/series.ts";
export { Strategy } from "./objects/strategy.ts";
