import * as z from "zod";
import { commandSchemas } from "../protocol/commands.ts";
import * as field from "../protocol/fields.ts";
import { keyInfo } from "../protocol/http.ts";
import { classSettings } from "../protocol/settings.ts";
import { affiliations } from "../report/schema.ts";

const CLASS_WIDE = { at: true, symbol: true, legs: true } as const;
const inClass = { class: field.root };
const { consent, suspend, resume } = commandSchemas;

/** One step of a class's log: its whole settings, or a command for each of its instruments. With neither, a place. */
export const change = z.strictObject({
  at: field.millis,
  position: field.ordinal,
  settings: classSettings.optional(),
  command: z
    .discriminatedUnion("type", [
      commandSchemas.phase.omit(CLASS_WIDE).extend(inClass),
      commandSchemas.massCancel.omit(CLASS_WIDE).extend(inClass),
      consent,
      suspend.extend(inClass),
      resume.extend(inClass),
    ])
    .optional(),
  /** On a cancel on disconnect: the number of the class connection that has ended. A firm's later ones have higher numbers. */
  connection: field.millis.optional(),
});
export type Change = z.output<typeof change>;

/** The firm whose interest the change cancels, if it cancels any. */
export function cancelledFirm({ command }: Change): string | undefined {
  if (command?.type === "suspend") return command.target;
  return command?.type === "massCancel" ? command.firm : undefined;
}

/** A line of the registry's export holds these where a journal's holds commands and events. */
export const registryEntry = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("change"), ...inClass, change }),
  z.strictObject({
    type: z.literal("series"),
    ...inClass,
    symbol: field.series,
    /** The class's last change when the series was listed. */
    position: field.ordinal,
    at: field.millis,
  }),
  /** An instrument that shares its host. Those of one host come in the order in which they joined it. */
  z.strictObject({
    type: z.literal("placement"),
    ...inClass,
    symbol: z.string().max(600),
    host: z.string().regex(/^[A-Z0-9]{1,6}:(\*|[A-Z0-9]{1,6}\d{6})$/, "is not the name of a shared host"),
    /** Of a strategy. */
    creator: z.string().max(100).optional(),
  }),
  /** A host that has been used. `symbol` is its name, which is its instrument's unless it is shared. */
  z.strictObject({ type: z.literal("journal"), ...inClass, symbol: z.string(), firms: z.array(field.name) }),
  /** A consent or a suspension that is in force, as the command that set it. */
  z.strictObject({ type: z.literal("standing"), command: z.discriminatedUnion("type", [consent, suspend, resume]) }),
  keyInfo.extend({ type: z.literal("key"), hash: z.hash("sha256") }),
  z.strictObject({ type: z.literal("affiliations"), affiliations }),
]);
export type RegistryEntry = z.output<typeof registryEntry>;
