import { isCallOf } from "../../../analyze/resolved/conditions.ts";
import { lazy } from "../../../base/collections.ts";
import { findOption } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { findKind, walk } from "../../../syntax/walk.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { checkOptionNames, checkOptionValues } from "../options.ts";
import { ANY_TABLE, COLUMN, DISTINCT_KINDS, SNAPSHOT, TABLE, VIEW, VIEW_COLUMN } from "./option-kinds.ts";
import { plainText, visitOptionLists } from "./option-lists.ts";
import { DDL } from "./pages.ts";

const CONSTANT_KINDS = [TABLE, ANY_TABLE, SNAPSHOT, VIEW, COLUMN, VIEW_COLUMN];
const EXCLUDED_FUNCTIONS = [
  "ARRAY_TO_STRING",
  "FORMAT",
  "GENERATE_ARRAY",
  "GENERATE_DATE_ARRAY",
  "LPAD",
  "RAND",
  "REGEXP_REPLACE",
  "REPEAT",
  "REPLACE",
  "RPAD",
  "SESSION_USER",
];
const FIXED_OPTIONS: Readonly<Partial<Record<syntax.Alter["object"], string>>> = {
  CONNECTION: "connection_type",
  "MATERIALIZED VIEW": "allow_non_incremental_definition",
  SCHEMA: "location",
};

const MAX_LABELS = 64;
/** A pattern with Unicode properties takes a millisecond to make. */
const labelKey = lazy(() => /^[\p{Ll}\p{Lo}\p{Lm}][\p{Ll}\p{Lo}\p{Lm}\p{M}\p{N}_-]{0,62}$/u);
const labelValue = lazy(() => /^[\p{Ll}\p{Lo}\p{Lm}\p{M}\p{N}_-]{0,63}$/u);

/** What keeps a part of an option's value from being constant, if anything does. */
function describeVarying(node: syntax.Node, { resolutions }: RuleContext): string | undefined {
  if (node.kind === "Query") return "a subquery";
  const call = node.kind === "Call" ? resolutions.expressions.get(node) : undefined;
  if (call?.kind === "RoutineCall") return "a user-defined function";
  return isCallOf(call, ...EXCLUDED_FUNCTIONS) ? call.fn.name : undefined;
}

function partsOfPair(node: syntax.Expression): readonly syntax.Node[] {
  if (node.kind === "Tuple") return node.items;
  return node.kind === "StructConstructor"
    ? node.fields.map((field) => (field.kind === "Aliased" ? field.value : field))
    : [];
}

function checkLabels({ elements }: syntax.ArrayConstructor, { report }: RuleContext): void {
  const excess = elements[MAX_LABELS];
  if (excess) report(excess, `There are too many labels: the limit is ${MAX_LABELS}`);
  const seen = new Set<string>();
  for (const pair of elements) {
    const [key, value] = partsOfPair(pair).map(plainText);
    if (key !== undefined && !labelKey().test(key))
      report(
        pair,
        "A label's key must have 1 to 63 lower-case letters, digits, underscores and dashes, and start with a letter",
      );
    else if (value !== undefined && !labelValue().test(value))
      report(
        pair,
        "A label's value can have only lower-case letters, digits, underscores and dashes, and at most 63 of them",
      );
    else if (key !== undefined && seen.size === seen.add(key).size)
      report(pair, `The label ${key} is already set`);
  }
}

export const OPTION_CHECKS: readonly EngineCheck[] = [
  {
    name: "option-name",
    rule: "Each kind of object has its own options. A name is reported if it nearly spells one of them, or belongs to another kind.",
    page: `${DDL}#table_option_list`,
    bad: "CREATE TABLE d.t (a INT64) OPTIONS (descripton = 'Orders')",
    good: "CREATE TABLE d.t (a INT64) OPTIONS (description = 'Orders')",
    file: visitOptionLists(({ list, kind }, context) =>
      checkOptionNames(list, kind, DISTINCT_KINDS.includes(kind) ? DISTINCT_KINDS : [], context),
    ),
  },
  {
    name: "option-value",
    rule: "An option's value has the option's type, and is among its values or within its range.",
    page: `${DDL}#schema_option_list`,
    bad: "CREATE SCHEMA d OPTIONS (max_time_travel_hours = 60)",
    good: "CREATE SCHEMA d OPTIONS (max_time_travel_hours = 72)",
    file: visitOptionLists(({ list, kind }, context) => checkOptionValues(list, kind, context)),
  },
  {
    name: "option-constant",
    rule: "An option of a table, view or column has no subquery, no user-defined function and none of a few built-in ones, such as FORMAT and REPLACE.",
    page: `${DDL}#column_option_list`,
    bad: "CREATE TABLE d.t (a INT64) OPTIONS (description = (SELECT 'Orders'))",
    good: "CREATE TABLE d.t (a INT64) OPTIONS (description = CONCAT('Or', 'ders'))",
    file: visitOptionLists(({ list, kind }, context) => {
      if (!CONSTANT_KINDS.includes(kind)) return;
      walk(list, (node) => {
        const varying = describeVarying(node, context);
        if (varying) context.report(node, `An option of ${kind.object} cannot use ${varying}`);
        return !varying;
      });
    }),
  },
  {
    name: "option-fixed",
    rule: "ALTER cannot change a dataset's location, a connection's type, or whether a materialized view is incremental.",
    page: `${DDL}#materialized_view_set_options_list`,
    bad: "ALTER MATERIALIZED VIEW d.v SET OPTIONS (allow_non_incremental_definition = TRUE)",
    good: "ALTER MATERIALIZED VIEW d.v SET OPTIONS (enable_refresh = TRUE)",
    syntax: {
      Alter({ object, actions }, { report }) {
        const name = FIXED_OPTIONS[object];
        const option = name && findOption(findKind(actions, "SetOptions")?.options, name);
        if (option) report(option.name, `The option ${name} can be set only by CREATE`);
      },
    },
  },
  {
    name: "option-labels",
    rule: "Labels have distinct keys, and their keys and values are at most 63 lower-case letters, digits, underscores and dashes.",
    page: "labels-intro#requirements",
    bad: "CREATE TABLE d.t (a INT64) OPTIONS (labels = [('team', 'Data Science')])",
    good: "CREATE TABLE d.t (a INT64) OPTIONS (labels = [('team', 'data-science')])",
    file: visitOptionLists(({ list, kind }, context) => {
      const labels = findOption(list, "labels")?.value;
      if (labels?.kind === "ArrayConstructor" && kind.options.has("labels")) checkLabels(labels, context);
    }),
  },
];
