/** Translates CAST with FORMAT. The format must be a literal, since each of its elements becomes SQL. */

import { literalValue } from "../../../analyze/resolved/conditions.ts";
import type { Cast } from "../../../analyze/resolved/index.ts";
import { withArticle } from "../../../base/spelling.ts";
import { catchRuntimeError } from "../../../syntax/sql-error.ts";
import { castWithFormat } from "../../../types/formats/index.ts";
import { checkModel } from "../../../types/formats/parse-time.ts";
import { parseModel } from "../../../types/formats/time-model.ts";
import { isTemporal } from "../../../types/time/kinds.ts";
import { resolveTimeZone, UTC } from "../../../types/time/zone.ts";
import { decline } from "../engine.ts";
import { type Zone, zoneNamed } from "../functions/time/zones.ts";
import { writeLiteral } from "../literals.ts";
import { caseWhen, cast, infix, not } from "../sql.ts";
import { SQL, type Sql } from "../tree.ts";
import { convert } from "./index.ts";
import type { ConversionSite } from "./site.ts";
import { parseByModelSql, printByModelSql } from "./time-models.ts";

export function convertWithFormat(node: Cast, site: ConversionSite): Sql {
  const { sql, to, isSafe, writer } = site;
  const from = node.operand.type;
  const format = literalValue(node.format);
  const zoneName = node.timeZone ? literalValue(node.timeZone) : writer.timeZone;
  const value = literalValue(node.operand);
  const nothing = writeLiteral(null, to, writer);
  if (format === null || zoneName === null || value === null) return nothing;
  if (typeof format !== "string" || typeof zoneName !== "string")
    return decline("CAST with a FORMAT or a time zone that is not a literal");
  const failure = (): Sql =>
    isSafe
      ? nothing
      : caseWhen([[not(writer.isNull(sql, from)), writer.fail("The cast does not fit its format", to)]]);

  const kind = isTemporal(from.kind) ? from.kind : isTemporal(to.kind) ? to.kind : undefined;
  if (kind) {
    const model = catchRuntimeError(() => {
      resolveTimeZone(zoneName);
      const elements = parseModel(format, kind);
      if (kind === to.kind) checkModel(elements);
      return elements;
    });
    if (!model) return failure();
    const zone = (): Zone => zoneNamed(zoneName, writer);
    return kind === to.kind ? parseByModelSql(site, model, zone) : printByModelSql(site, kind, model, zone);
  }
  if (value !== undefined) {
    const folded = catchRuntimeError(() => castWithFormat(value, from, to, format, { zone: UTC, now: 0n }));
    return folded === undefined ? failure() : writeLiteral(folded, to, writer);
  }
  if (from.kind === "INT64" && /^(0+|9+)$/.test(format)) return paddedInteger(sql, format);
  const encoding = format.trim().toUpperCase();
  if (from.kind === "BYTES" && /^(HEX|BASE16)$/.test(encoding))
    return SQL`lower(${writer.engine.casts.toHex(sql)})`;
  if ([from.kind, to.kind].includes("BYTES") && /^UTF-?8$/.test(encoding))
    return convert(sql, from, to, writer, isSafe);
  return decline(`the format ${format} for ${withArticle(from.kind)} that is not a literal`);
}

/** A format of only zeros or only nines, which leaves room for the sign. A number that is too long becomes hashes. */
function paddedInteger(integer: Sql, format: string): Sql {
  const width = format.length;
  const text = cast(integer, "TEXT");
  const digits = SQL`ltrim(${text}, '-')`;
  const sign = caseWhen([[infix("<", integer, "0"), "'-'"]], "' '");
  return caseWhen(
    [[SQL`length(${digits}) > ${width}`, infix("||", sign, SQL`repeat('#', ${width})`)]],
    format.startsWith("0")
      ? infix("||", sign, SQL`lpad(${digits}, ${width}, '0')`)
      : SQL`lpad(${text}, ${width + 1}, ' ')`,
  );
}
