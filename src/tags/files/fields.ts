import { errorAtPath } from "../../base/documents/validate.ts";
import type { Source } from "../../base/source.ts";
import { parsePattern, type UriPattern } from "../assets.ts";
import { childLocation, type DataLocation } from "../model.ts";

/** A list of patterns, or one text with commas between them. */
export function patternsAt(
  source: Source,
  at: DataLocation,
  written: string | readonly string[] = [],
  parse: typeof parsePattern = parsePattern,
): UriPattern[] {
  const items =
    typeof written === "string"
      ? written
          .split(",")
          .filter((text) => text.trim())
          .map((text) => ({ text, own: at }))
      : written.map((text, index) => ({ text, own: childLocation(at, index) }));
  return items.map(({ text, own }) => {
    const pattern = parse(text.trim(), own);
    if (!pattern)
      throw errorAtPath(
        source,
        own.path,
        `${JSON.stringify(text)} is not a URI pattern: write bigquery/project/PROJECT/dataset/DATASET, then perhaps /TABLE and .COLUMN`,
      );
    return pattern;
  });
}

export const MINUTES: Readonly<Record<string, number>> = { minute: 1, hour: 60, day: 1440, week: 10_080 };

/** The length of a period such as `1-hour`. */
export function minutesAt(source: Source, at: DataLocation, period = "on-demand"): number | undefined {
  if (period === "on-demand") return undefined;
  const [, count, unit = ""] = /^([1-9]\d*)[- ](minute|hour|day|week)s?$/i.exec(period) ?? [];
  const minutes = MINUTES[unit.toLowerCase()];
  if (!minutes)
    throw errorAtPath(
      source,
      at.path,
      `The refresh must be on-demand or a period such as 30-minutes, 1-hour, 2-days or 1-week, not ${JSON.stringify(period)}`,
    );
  return Number(count) * minutes;
}
