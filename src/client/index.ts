export type {
  AuctionDetail,
  AuctionSummary,
  ClassInfo,
  ClassOrder,
  CommandsReply,
  Identity,
  KeyInfo,
  NewKey,
  OrderStatus,
  Problem,
  Result,
  Status,
} from "../protocol/http.ts";
export type { Placement } from "../protocol/settings.ts";
export type { Book, OpenOrder, OpenRoute } from "../protocol/views.ts";
export type { SeenEvent } from "../protocol/visibility.ts";
export type { Affiliations, Report, ReportQuery } from "../report/schema.ts";
export { Client } from "./client.ts";
export type { LiveCommand, StreamCommand } from "./commands.ts";
export { ServiceError } from "./error.ts";
export type { ClientOptions, RequestOptions } from "./http.ts";
export type { ClassCommandStream, InstrumentStream, Stream } from "./stream.ts";
export type {
  ClassStreamOptions,
  InstrumentStreamOptions,
  Position,
  StreamOptions,
  StreamState,
} from "./stream-options.ts";
