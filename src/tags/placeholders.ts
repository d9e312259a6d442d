import { applyEdits, type TextEdit } from "../base/edits.ts";
import { escapeRegExp } from "../base/regexp.ts";
import { SourceMap } from "../base/source-map.ts";
import { quoteName, quoteString } from "../syntax/escapes.ts";
import type { Asset } from "./assets.ts";
import type { Conventions } from "./conventions/conventions.ts";

const QUOTED_OR_PLACEHOLDER =
  /--.*|#.*|\/\*[^]*?\*\/|('''|"""|['"`])(?:\\[^]|[^\\])*?\1|\$(?:\$|project|dataset|table|column)/g;
const PLACEHOLDER = /\$(?:\$|project|dataset|table|column)/g;

/** Tag Engine puts the full name for every `$table` of a query that has exactly this text, and else the last part alone. */
const ENGINE_FROM_TABLE = / from (\$table|`\$table`)/;

interface Substitution extends TextEdit {
  readonly placeholder: string;
}

/** A query expression with its placeholders filled in for one asset. */
export class FilledQuery {
  readonly sql: string;
  /** Leads from the SQL to the expression as written. */
  readonly sourceMap: SourceMap;
  /** The first placeholder for which the asset has nothing. It is filled with a name that no schema has. */
  readonly unfilled: Substitution | undefined;
  private readonly substitutions: Substitution[] = [];

  constructor(
    private readonly written: string,
    readonly asset: Asset | undefined,
    conventions: Conventions,
  ) {
    const isEngine = conventions.name === "tag-engine";
    const isFullInStrings = isEngine && ENGINE_FROM_TABLE.test(written);
    for (const { 0: token, 1: quote, index } of written.matchAll(QUOTED_OR_PLACEHOLDER)) {
      if (!quote && !token.startsWith("$")) continue;
      for (const { 0: placeholder, index: offset } of token.matchAll(PLACEHOLDER)) {
        const [start, isString] = [index + offset, quote !== undefined && quote !== "`"];
        if (isString && placeholder === "$$") continue;
        const known = partsFor(
          // On a dataset, Tag Engine's $table is the dataset.
          isEngine && isString && placeholder === "$table" && asset?.parts.length === 2
            ? "$dataset"
            : placeholder,
          asset,
          (isString && !isFullInStrings) || written[start - 1] === ".",
        );
        const parts = known ?? [`unknown_${placeholder === "$$" ? "asset" : placeholder.slice(1)}`];
        const text = quote
          ? quoteString(parts.join(".")).slice(1, -1).replace(/["`]/g, "\\$&")
          : parts.map(quoteName).join(".");
        const filling = { start, end: start + placeholder.length, text, placeholder };
        this.substitutions.push(filling);
        if (!known) this.unfilled ??= filling;
      }
    }
    this.sql = applyEdits(written, this.substitutions);
    this.sourceMap = SourceMap.ofEdits(this.substitutions);
  }

  /** A changed SQL with the placeholders back in it, or `undefined` if they cannot be told from the rest. */
  restorePlaceholders(sql: string): string | undefined {
    const placeholders = new Map(
      this.substitutions
        .toSorted((a, b) => b.text.length - a.text.length)
        .map(({ text, placeholder }) => [text, placeholder]),
    );
    if (placeholders.size === 0) return sql;
    const texts = [...placeholders.keys()].map(escapeRegExp);
    const restore = (text: string): string =>
      text.replace(
        new RegExp(`(?<!\\w)(?:${texts.join("|")})(?!\\w)`, "g"),
        (found) => placeholders.get(found) ?? found,
      );
    return restore(this.sql) === this.written ? restore(sql) : undefined;
  }
}

function partsFor(
  placeholder: string,
  asset: Asset | undefined,
  isBare: boolean,
): readonly string[] | undefined {
  if (placeholder === "$column") return asset?.column.length ? asset.column : undefined;
  if (placeholder === "$$" || (placeholder === "$table" && !isBare)) return asset?.table?.split(".");
  const part = asset?.parts[["$project", "$dataset", "$table"].indexOf(placeholder)];
  return part === undefined ? undefined : [part];
}

/** Why Tag Engine does not fill in the placeholders of a query as they are meant. */
export function enginePlaceholderFault(sql: string): string | undefined {
  const unquoted = sql.replace(QUOTED_OR_PLACEHOLDER, (token) => (/^[$`]/.test(token) ? token : " "));
  if (unquoted.includes("$$")) return "Tag Engine does not know $$: write $table";
  if (ENGINE_FROM_TABLE.test(sql))
    return /\$(project|dataset)/.test(sql)
      ? 'Tag Engine leaves $project and $dataset as they are in a query with "from $table": write `$project.$dataset.$table`'
      : undefined;
  return /\b(from|join)\s+`?\$table/i.test(unquoted)
    ? 'Tag Engine gives $table its dataset only in a query with " from $table", in lower case: write `$project.$dataset.$table`'
    : undefined;
}
