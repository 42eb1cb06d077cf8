import type { Reply } from "../refusal.ts";

/** What can be asked of the object that takes a class's changes to its idle hosts. */
export interface NotifierCalls {
  /** Answers once the list is stored. Each host is then woken, so that its readers hear of the changes. */
  notify(hosts: string[]): Reply<void>;
}
