import type { Call } from "../../../analyze/resolved/index.ts";
import { hasHole } from "../../../syntax/token.ts";
import { findKind } from "../../../syntax/walk.ts";
import { onCalls, tableColumnsOf } from "../../facts.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { calleeName, type CallSite, callSitesOf, clauseOf, isWithin } from "./call-sites.ts";
import { SEARCH_FUNCTIONS } from "./pages.ts";

export const SEARCH_PREDICATES = ["SEARCH", "SEARCH_SUBSTRING", "SEARCH_NGRAMS"];

/** The functions whose tokens each one can read. */
const TOKENIZERS: Readonly<Record<string, readonly string[]>> = {
  SEARCH: ["TOKENIZE_FULLTEXT"],
  SCORE: ["TOKENIZE_FULLTEXT"],
  SEARCH_SUBSTRING: ["TOKENIZE_SUBSTRING"],
  SEARCH_NGRAMS: ["TOKENIZE_SUBSTRING", "TOKENIZE_NGRAMS"],
  SCORE_NGRAMS: ["TOKENIZE_SUBSTRING", "TOKENIZE_NGRAMS"],
};

const APPROXIMATE_DISTANCES = ["APPROX_COSINE_DISTANCE", "APPROX_EUCLIDEAN_DISTANCE", "APPROX_DOT_PRODUCT"];

function checkTokenizer({ args: [tokens], syntax }: Call, context: RuleContext): void {
  const name = calleeName(syntax) ?? "";
  const wanted = TOKENIZERS[name];
  const column = tokens?.kind === "ColumnRef" ? tableColumnsOf(context).get(tokens.column) : undefined;
  const actual = column?.generator ?? "";
  if (tokens && wanted && /^TOKEN(IZE_\w+)?$/.test(actual) && !wanted.includes(actual))
    context.report(
      tokens.syntax,
      `${name} reads the tokens of ${wanted.join(" or ")}, but ${column?.name} has those of ${actual}`,
    );
}

/** What is wrong with the place of an approximate distance, if anything is. */
function misuseOf(site: CallSite): string | undefined {
  const [clause, { ancestors }] = [clauseOf(site), site];
  if (clause !== "SELECT" && clause !== "ORDER BY") return clause && `is not allowed in ${clause}`;
  if (ancestors[0]?.kind !== "SelectItem" && ancestors[0]?.kind !== "Ordering")
    return "cannot be the argument of another function";
  const queries = ancestors.filter((node) => node.kind === "Query");
  // A distance in a subquery or a CTE may be what an outer query orders by.
  if (clause === "SELECT" && (queries.length > 1 || queries.some(({ pipes }) => pipes.length > 0)))
    return undefined;
  const query = findKind(queries, "Query");
  if (query?.orderBy?.items.length !== 1) return "must be the only key of ORDER BY";
  return query.limit ? undefined : "needs a LIMIT after its ORDER BY";
}

const song = (tokenizer: string): string =>
  `CREATE TABLE Song (Id INT64, Title STRING(MAX), Words TOKENLIST AS (${tokenizer}(Title)) HIDDEN) PRIMARY KEY (Id);\n`;
const NEAREST = "SELECT Id FROM Song ORDER BY APPROX_COSINE_DISTANCE(Sound, @sound)";

export const SEARCH_QUERY_CHECKS: readonly EngineCheck[] = [
  {
    name: "search-clause",
    rule: "SEARCH, SEARCH_SUBSTRING and SEARCH_NGRAMS only filter rows.",
    page: `${SEARCH_FUNCTIONS}#search_fulltext`,
    bad: "SELECT SEARCH(Words, 'sea') FROM Song",
    good: "SELECT Id FROM Song WHERE SEARCH(Words, 'sea')",
    file(context) {
      for (const site of callSitesOf(SEARCH_PREDICATES, context)) {
        const clause = clauseOf(site);
        if (clause && clause !== "WHERE" && clause !== "ON")
          context.report(site.call, `${site.name} is allowed only in WHERE, not in ${clause}`);
      }
    },
  },
  {
    name: "search-in-dml",
    rule: "DML does not search.",
    page: "full-text-search/query-overview#sql_query_requirements",
    bad: "DELETE FROM Song WHERE SEARCH(Words, 'sea')",
    good: "DELETE FROM Song WHERE Title LIKE '%sea%'",
    file(context) {
      for (const site of callSitesOf(SEARCH_PREDICATES, context)) {
        const hints = findKind(site.ancestors, "HintedStatement")?.hint.entries ?? [];
        const isAllowed = hints.some(
          ({ name: { name } }) => /^allow_search_indexes/i.test(name) || hasHole(name),
        );
        if (isWithin(site, "Insert", "Update", "Delete") && !isAllowed)
          context.report(site.call, `Spanner's DML cannot use ${site.name}`);
      }
    },
  },
  {
    name: "search-tokenizer",
    rule: "Each search function reads the tokens of its own kind of tokenizer.",
    page: `${SEARCH_FUNCTIONS}#search_fulltext`,
    bad: `${song("TOKENIZE_SUBSTRING")}SELECT Id FROM Song WHERE SEARCH(Words, 'sea')`,
    good: `${song("TOKENIZE_FULLTEXT")}SELECT Id FROM Song WHERE SEARCH(Words, 'sea')`,
    calls: onCalls(Object.keys(TOKENIZERS), checkTokenizer),
  },
  {
    name: "approximate-distance",
    rule: "An approximate distance is the only key of an ORDER BY that has a LIMIT.",
    page: "find-approximate-nearest-neighbors#query-vector-embeddings",
    bad: NEAREST,
    good: `${NEAREST} LIMIT 10`,
    file(context) {
      for (const site of context.file.template?.gaps.length
        ? []
        : callSitesOf(APPROXIMATE_DISTANCES, context)) {
        const misuse = misuseOf(site);
        if (misuse) context.report(site.call, `${site.name} ${misuse}`);
      }
    },
  },
];
