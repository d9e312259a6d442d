import { toJsonText } from "../../evaluate/functions/json/convert.ts";
import { createConverter } from "../../types/casts/index.ts";
import { encodeValue } from "../../types/encode.ts";
import { rejectSketches } from "../../types/sketch.ts";
import { mapComponents, STRING, type Type } from "../../types/type.ts";
import type { Value } from "../../types/value.ts";

/** A message shows in the text format wherever it is. */
const shownType = (type: Type): Type => (type.kind === "PROTO" ? STRING : mapComponents(type, shownType));

export function cellText(value: Value, type: Type): string {
  if (type.kind === "ARRAY" || type.kind === "STRUCT") {
    const shown = shownType(type);
    return toJsonText(
      createConverter(type, shown, { timeZone: "UTC" })(rejectSketches(value, type)),
      shown,
      "",
    );
  }
  const encoded = encodeValue(value, type);
  return typeof encoded === "object" ? JSON.stringify(encoded) : String(encoded);
}
