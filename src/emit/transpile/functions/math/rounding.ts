import { abs, EXACT, exactKindOf, formatDecimal } from "../../../../types/numbers.ts";
import { isDecimal } from "../../../../types/type.ts";
import { decline } from "../../engine.ts";
import { caseWhen, infix } from "../../sql.ts";
import { SQL, type Sql } from "../../tree.ts";
import {
  asInteger,
  type CallSite,
  nativeFunction,
  type Translation,
  type Translations,
} from "../translation.ts";
import { narrow } from "./numbers.ts";

type Rounding = "round" | "trunc";

function roundFloat(site: CallSite, name: Rounding): Sql {
  const [x = "", digits] = site.args;
  const { numbers } = site.writer.engine;
  if (digits && site.literal(1) !== 0n) return numbers.roundFloat(site, name);
  return name === "round" ? numbers.roundHalfAway(x) : SQL`trunc(${x})`;
}

/**
 * Casts back to the call's type. DuckDB rounds to a type of smaller scale, which would cut the digits of a
 * value that is combined with it.
 */
function castToResultType(sql: Sql, { call, writer }: CallSite): Sql {
  return isDecimal(call.type.kind) && (call.safe || writer.engine.numbers.hasFixedScale)
    ? narrow({ sql, to: call.type, isSafe: call.safe, writer })
    : sql;
}

function roundDecimal(site: CallSite, name: Rounding): Sql {
  const {
    args: [x = "", digits, mode],
    literal: valueAt,
    writer,
  } = site;
  if (digits && writer.engine.numbers.hasFixedScale && typeof valueAt(1) !== "bigint")
    decline("a number of digits that is not a literal");
  const roundWith = (rounding: Rounding, value: Sql): Sql =>
    SQL`${rounding}(${value}${digits ? SQL`, ${asInteger(digits)}` : ""})`;
  if (!mode || valueAt(2) === "ROUND_HALF_AWAY_FROM_ZERO") return castToResultType(roundWith(name, x), site);
  const places = valueAt(1);
  if (valueAt(2) !== "ROUND_HALF_EVEN" || typeof places !== "bigint" || abs(places) > 28n)
    return decline("this rounding mode");
  const { scale } = EXACT[exactKindOf(site.call.type)];
  if (places >= scale) return x;
  // Only a half above an even digit goes the other way.
  const unit = 10n ** (BigInt(scale) - places);
  const isEvenHalf = infix(
    "=",
    infix("%", SQL`abs(${x})`, formatDecimal(unit * 2n, scale)),
    formatDecimal(unit / 2n, scale),
  );
  return castToResultType(caseWhen([[isEvenHalf, roundWith("trunc", x)]], roundWith("round", x)), site);
}

function roundToDigits(name: Rounding): Translation {
  return {
    handlesSafe: true,
    limits: "on DuckDB, digits that are not a literal",
    write: (site) => (isDecimal(site.call.type.kind) ? roundDecimal(site, name) : roundFloat(site, name)),
  };
}

const roundToInteger = (name: string): Translation => ({
  handlesSafe: true,
  write: (site) => castToResultType(nativeFunction(name)(site), site),
});

export const ROUNDING_TRANSLATIONS: Translations = {
  ROUND: roundToDigits("round"),
  TRUNC: roundToDigits("trunc"),
  CEIL: roundToInteger("ceil"),
  FLOOR: roundToInteger("floor"),
};
