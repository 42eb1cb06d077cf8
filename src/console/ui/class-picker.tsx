import type { VNode } from "preact";
import type { ClassInfo } from "../../client/index.ts";
import { upperAscii } from "../../protocol/symbol.ts";
import { go } from "../route.ts";
import { SelectField } from "./fields.tsx";

/** The class that an address names, or the first if it names none. */
export function classNamed(classes: ClassInfo[] | undefined, name: string | undefined): ClassInfo | undefined {
  return classes?.find((each) => name === undefined || each.name === upperAscii(name));
}

interface PickerProps {
  page: string;
  classes: ClassInfo[] | undefined;
  chosen: ClassInfo | undefined;
}

export function ClassPicker({ page, classes = [], chosen }: PickerProps): VNode | null {
  if (classes.length === 0) return null;
  const names = classes.map(({ name }) => name);
  return (
    <SelectField
      label="Class"
      options={names}
      nameOf={String}
      value={chosen?.name ?? ""}
      set={(name) => go(page, name)}
    />
  );
}
