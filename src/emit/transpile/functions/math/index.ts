/** Mathematical functions. The guards make the engines fail, or give NaN, where GoogleSQL does. */

import { isNaNSql } from "../../comparisons.ts";
import { allOf, caseWhen, cast, infix, not } from "../../sql.ts";
import { joinSql, SQL, type Sql } from "../../tree.ts";
import { nullIfMinimum } from "../arithmetic.ts";
import { integerQuotient } from "../time/calendar.ts";
import { type CallSite, nativeFunction, type Translation, type Translations } from "../translation.ts";
import { BIT_TRANSLATIONS } from "./bits.ts";
import { ELEMENTARY_TRANSLATIONS } from "./elementary.ts";
import { bigintArgument, narrow } from "./numbers.ts";
import { ROUNDING_TRANSLATIONS } from "./rounding.ts";

/** DIV and MOD. For a divisor of zero PostgreSQL fails by itself, where DuckDB gives NULL. */
function integerDivision(compute: (a: Sql, b: Sql, site: CallSite) => Sql): Translation {
  return {
    handlesSafe: true,
    write: (site) => {
      const {
        args: [a = "", b = ""],
        call,
        literal: valueAt,
        nullTests,
        writer,
        fail,
      } = site;
      if (valueAt(1)) return compute(a, b, site);
      if (call.safe) return compute(a, SQL`nullif(${b}, 0)`, site);
      return caseWhen(
        [
          !writer.engine.numbers.failsOnZeroDivisor && [
            allOf(infix("=", b, "0"), ...nullTests(0).map(not)),
            fail("Division by zero"),
          ],
        ],
        compute(a, b, site),
      );
    },
  };
}

function div(a: Sql, b: Sql, site: CallSite): Sql {
  const {
    call: { type, safe },
    writer,
  } = site;
  if (type.kind === "INT64" && !safe) return integerQuotient(bigintArgument(site, 0), b, writer);
  return narrow({ sql: writer.engine.numbers.wideQuotient(a, b, type), to: type, isSafe: safe, writer });
}

function mod(a: Sql, b: Sql, { call, literal: valueAt, writer }: CallSite): Sql {
  const mayOverflow = call.type.kind === "INT64" && (valueAt(1) ?? -1n) === -1n;
  return mayOverflow ? writer.engine.numbers.integerRemainder(a, b) : infix("%", a, b);
}

function sign({ args: [x = ""], term, call, writer }: CallSite): Sql {
  return caseWhen([term(0).mayBeNaN && [isNaNSql(x), x]], cast(SQL`sign(${x})`, writer.type(call.type)));
}

export const MATH_TRANSLATIONS: Translations = {
  ...ROUNDING_TRANSLATIONS,
  ...ELEMENTARY_TRANSLATIONS,
  ...BIT_TRANSLATIONS,
  MOD: integerDivision(mod),
  DIV: integerDivision(div),
  ABS: {
    handlesSafe: true,
    write: (site) => SQL`abs(${site.call.safe ? nullIfMinimum(site) : bigintArgument(site, 0)})`,
  },
  SIGN: { write: sign, handlesSafe: true },
  IS_NAN: { write: ({ args }) => isNaNSql(joinSql(args)) },
  IS_INF: { write: ({ args }) => SQL`abs(${joinSql(args)}) = 'Infinity'` },
  RAND: { write: nativeFunction("random"), handlesSafe: true },
  ZEROIFNULL: { write: ({ args }) => SQL`coalesce(${joinSql(args)}, 0)`, handlesSafe: true },
  NULLIFZERO: { write: ({ args }) => SQL`nullif(${joinSql(args)}, 0)`, handlesSafe: true },
};
