import { InputError } from "../../protocol/errors.ts";
import type { StreamRequest } from "../../service/objects/streams.ts";
import type { Source } from "../storage/page.ts";
import { StreamServer } from "./server.ts";
import { noteAcknowledged, type Subscription } from "./subscription.ts";

/** An object that serves streams of the events that it stores itself. */
export abstract class EventServer extends StreamServer {
  /** Runs `work` on the events of an instrument or a class as they stand, after whatever was asked before. */
  protected abstract withSource<T>(name: string, work: (source: Source) => T, opening?: StreamRequest): Promise<T>;

  protected accept(request: StreamRequest, check: () => void): Promise<Response> {
    const open = (source: Source): Response => {
      check();
      return this.readers.accept(request, source);
    };
    return this.withSource(request.name, open, request);
  }

  protected async acknowledge(socket: WebSocket, subscription: Subscription, seq: number): Promise<void> {
    if (seq > subscription.sent)
      throw new InputError("seq", `${seq} is past ${subscription.sent}, the last that was sent`);
    noteAcknowledged(subscription, seq);
    socket.serializeAttachment(subscription);
    await this.withSource(subscription.name, (source) => this.readers.catchUp(socket, subscription, source));
  }
}
