import { quoteString } from "../../../../syntax/escapes.ts";
import { catchRuntimeError } from "../../../../syntax/sql-error.ts";
import { resolveTimeZone } from "../../../../types/time/zone.ts";
import { STRING } from "../../../../types/type.ts";
import { fullMatch } from "../../casts/site.ts";
import { decline, quotedString } from "../../engine.ts";
import { caseWhen, cast, infix, parenthesize } from "../../sql.ts";
import { PRECEDENCE, SQL, type Sql } from "../../tree.ts";
import { Writer } from "../../writer.ts";
import type { CallSite } from "../translation.ts";

/** A name in the tz database, a fixed number of minutes ahead of UTC, or a zone that only the row tells. */
export type Zone = string | number | ComputedZone;

const OFFSET = "(?:UTC)?[-+]([0-9]{1,2})(?::?([0-5]?[0-9]))?";

interface ComputedZone {
  /** Whether the zone is an offset such as `+05:30`, and not a name. */
  readonly isOffset: Sql;
  /** The offset as an INTERVAL. */
  readonly offset: Sql;
  readonly name: Sql;
}

function computedZone(text: Sql, writer: Writer): ComputedZone {
  // A text that is no offset gives 0, since PostgreSQL may evaluate a cast ahead of time.
  const digits = (group: number): Sql =>
    cast(
      SQL`regexp_replace(${text}, ${quotedString(`^${OFFSET}$|^.*$`)}, ${quotedString(`0\\${group}`)})`,
      "INTEGER",
    );
  const sign = caseWhen([[infix("LIKE", text, "'%-%'"), "-1"]], "1");
  const { misreadZones } = writer.engine.time;
  const refusal = writer.failToRead("this time zone", STRING);
  return {
    isOffset: fullMatch(text, OFFSET, writer),
    offset: SQL`${infix("*", sign, infix("+", infix("*", digits(1), "60"), digits(2)))} * INTERVAL '1 minute'`,
    name: caseWhen([misreadZones && [fullMatch(text, misreadZones.source, writer), refusal]], text),
  };
}

export function zoneNamed(name: string, { engine }: Writer): Zone {
  const zone = catchRuntimeError(() => resolveTimeZone(name));
  if (!zone || engine.time.misreadZones?.test(name)) return decline(`the time zone ${quoteString(name)}`);
  return /^((Etc\/)?(UTC|GMT)|[-+])/i.test(name) ? zone.offsetAt(0n) / 60 : name;
}

/** The zone that an argument names, or else the default one. */
export function zoneAt({ args, call, literal: valueAt, writer }: CallSite, index: number): Zone {
  const name = args[index] ? valueAt(index) : writer.timeZone;
  if (typeof name === "string") return zoneNamed(name, writer);
  // The engines fail on a name that they do not know.
  return call.safe
    ? decline("a time zone that is not a literal, under SAFE")
    : computedZone(args[index] ?? "", writer);
}

const atZone = (sql: Sql, name: Sql): Sql => infix("AT TIME ZONE", sql, name);
const at = (sql: Sql, name: string): Sql => atZone(sql, quotedString(name));

/** The engines disagree on the sign of an offset that is given as a zone, so it is added by hand. */
function plusMinutes(sql: Sql, minutes: number): Sql {
  const length = minutes % 60 === 0 ? `${Math.abs(minutes) / 60} hours` : `${Math.abs(minutes)} minutes`;
  return minutes === 0
    ? sql
    : SQL`${parenthesize(sql, PRECEDENCE.sum)} ${minutes < 0 ? "-" : "+"} INTERVAL ${quotedString(length)}`;
}

/** Converts a TIMESTAMP to the civil time in a zone. */
export function toCivilTime(timestamp: Sql, zone: Zone): Sql {
  if (typeof zone === "object")
    return caseWhen(
      [[zone.isOffset, infix("+", at(timestamp, "UTC"), zone.offset)]],
      atZone(timestamp, zone.name),
    );
  return typeof zone === "string" ? at(timestamp, zone) : plusMinutes(at(timestamp, "UTC"), zone);
}

/** Converts the civil time in a zone to a TIMESTAMP. */
export function toInstant(datetime: Sql, zone: Zone): Sql {
  if (typeof zone === "number") return at(plusMinutes(datetime, -zone), "UTC");
  if (typeof zone === "string") return earliestInstant(datetime, quotedString(zone));
  return caseWhen(
    [[zone.isOffset, at(infix("-", datetime, zone.offset), "UTC")]],
    earliestInstant(datetime, zone.name),
  );
}

/** For an ambiguous civil time the engines take the later instant, so the offset of the day before is tried first. */
function earliestInstant(datetime: Sql, name: Sql): Sql {
  const earlier = plusMinutes(atZone(plusMinutes(datetime, -24 * 60), name), 24 * 60);
  return caseWhen([[infix("=", atZone(earlier, name), datetime), earlier]], atZone(datetime, name));
}

/** Converts a value of any temporal type to a DATETIME. `zone` is called only for a TIMESTAMP. */
export function asDatetime(sql: Sql, kind: string, zone: () => Zone): Sql {
  if (kind === "TIMESTAMP") return toCivilTime(sql, zone());
  return kind === "DATE"
    ? cast(sql, "TIMESTAMP")
    : kind === "TIME"
      ? infix("+", "DATE '1970-01-01'", sql)
      : sql;
}

export function datetimeAs(datetime: Sql, kind: string, zone: () => Zone): Sql {
  return kind === "TIMESTAMP"
    ? toInstant(datetime, zone())
    : kind === "DATETIME"
      ? datetime
      : cast(datetime, kind);
}
