import { InputError } from "../protocol/errors.ts";
import { type ClassChange, type ClassSettings, classSettings } from "../protocol/settings.ts";

/** `change`, with those of the class's roots added that it leaves out although they have listed series. */
export function keepingRoots(
  change: ClassChange,
  current: ClassSettings | undefined,
  isListed: (root: string) => boolean,
): ClassChange {
  const named = change.roots;
  if (!named || !current) return change;
  const kept = current.roots.filter((root) => !named.includes(root) && isListed(root));
  const roots = [...named, ...kept];
  if (classSettings.shape.roots.safeParse(roots).success) return { ...change, roots };
  throw new InputError("roots", `are too many beside ${kept.join(", ")}, which have listed series and so stay`);
}
