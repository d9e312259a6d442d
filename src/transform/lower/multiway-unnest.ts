import { isNeverNull, isRepeatable } from "../../analyze/resolved/properties.ts";
import { FEATURES } from "../../functions/features.ts";
import { quoteName } from "../../syntax/escapes.ts";
import type { Value } from "../../types/value.ts";
import { referencesName, starExcept } from "../references.ts";
import { indentationAt } from "../render.ts";
import { defineRewrite, refuse } from "../rewrite.ts";
import { joinSql, keyword, parenthesize, sql, Sql, withAlias } from "../sql.ts";
import { engineName, shouldLower } from "../target.ts";
import { lengthOf, literalMode } from "./array-zip.ts";
import { failWhen, withGuards } from "./guards.ts";
import { type Operand, withExplicitType } from "./operands.ts";
import { hasSubqueries } from "./subqueries.ts";

/**
 * The offsets are unnested, and each element from an array of one. So every alias is still a value table, with the
 * same fields in scope and the same NULL row under LEFT JOIN.
 */
export const multiwayUnnest = defineRewrite(["TableReference"], {
  name: "multiway-unnest",
  summary: "UNNEST of several arrays to an UNNEST of offsets.",
  match: ({ source }, { target }) =>
    source.kind === "Unnest" && source.arrays.length > 1 && shouldLower(target, FEATURES.multiwayUnnest)
      ? source
      : undefined,
  rewrite(node, context) {
    const scan = context.resolutions.tables.get(node)?.scan;
    const block = context.ancestors.findLast(({ kind }) => kind === "Select" || kind === "Query");
    if (scan?.kind !== "Unnest" || block?.kind !== "Select")
      refuse("it is not in a SELECT; lower the pipe syntax too, with --target portable");
    if (!hasSubqueries(context)) refuse(`${engineName(context.target)} has no joins`);
    const join = context.ancestors.at(-1);
    if (
      join?.kind === "Join" &&
      (join.type === "RIGHT" || join.type === "FULL" || (join.type === "LEFT" && join.conditions.length > 0))
    )
      refuse("it is the outer side of a join with a condition; move it to a subquery and migrate again");
    const arrays = scan.arrays.map(({ value }, index): Operand => {
      const hidden = scan.arrays
        .slice(0, index)
        .find(({ column }) => referencesName(value.syntax, column.name));
      if (!isRepeatable(value) || hidden)
        refuse(
          "this array cannot be named again for each element; compute it in a subquery and migrate again",
          value.syntax,
        );
      return { value, sql: withExplicitType(value, context, parenthesize(value.syntax)) };
    });
    const stars = block.clause.items.flatMap((item) =>
      item.kind === "SelectStar" && !item.base ? [item] : [],
    );
    const reusesOffsetAlias =
      scan.offset !== undefined &&
      stars.length === 0 &&
      !arrays.some(({ value }) => referencesName(value.syntax, scan.offset?.name));
    const offset = reusesOffsetAlias ? quoteName(scan.offset?.name ?? "") : context.freshName("position");
    const tables = [
      sql`UNNEST(GENERATE_ARRAY(0, ${emitRowCount(arrays, literalMode(scan.mode, "PAD"))} - 1)) AS ${offset}`,
      ...arrays.map((array, index) =>
        withAlias(sql`UNNEST([${array.sql}[SAFE_OFFSET(${offset})]])`, scan.arrays[index]?.column.name),
      ),
      scan.offset && !reusesOffsetAlias ? withAlias(sql`UNNEST([${offset}])`, scan.offset.name) : undefined,
    ];
    const separator = `\n${indentationAt(context.file.source, node.start)}`;
    // A condition belongs to the last of the joins, where all the aliases are in scope.
    const joinKeyword = join?.kind === "Join" && join.conditions.length > 0 ? "JOIN" : "CROSS JOIN";
    return [
      { span: node, sql: joinSql(tables, `${separator}${joinKeyword} `) },
      ...stars.map((star) => ({ span: star, sql: starExcept(star, [offset]) })),
    ];
  },
});

/** A NULL array counts as empty. */
function emitRowCount(arrays: readonly Operand[], mode: Value): Sql {
  const lengths = arrays.map((array) =>
    isNeverNull(array.value) ? sql`${lengthOf(array)}` : sql`IFNULL(ARRAY_LENGTH(${array.sql}), 0)`,
  );
  if (mode === "PAD" || mode === "TRUNCATE")
    return sql`${keyword(mode === "PAD" ? "GREATEST" : "LEAST")}(${lengths})`;
  const [first, ...others] = lengths;
  const errorTests = mode === null ? [sql`TRUE`] : others.map((length) => sql`${first} != ${length}`);
  return withGuards(
    [
      failWhen(
        { safe: false },
        errorTests,
        mode === null ? "The mode of UNNEST cannot be NULL" : "Unnested arrays differ in length",
      ),
    ],
    first,
  );
}
