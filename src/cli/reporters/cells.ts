import { toJsonText } from "../../evaluate/functions/json/convert.ts";
import { createConverter } from "../../types/casts/index.ts";
import { encodeValue } from "../../types/encode.ts";
import { rejectSketches } from "../../types/sketch.ts";
import { mapComponents, STRING, type Type } from "../../types/type.ts";
import type { Value } from "../../types/value.ts";

/** An array or a struct shows as JSON, in which messages are strings in the text format, and so are the other `stringKinds`. */
export function cellText(value: Value, type: Type, stringKinds: readonly Type["kind"][] = []): string {
  const shownType = (part: Type): Type =>
    part.kind === "PROTO" || stringKinds.includes(part.kind) ? STRING : mapComponents(part, shownType);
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
