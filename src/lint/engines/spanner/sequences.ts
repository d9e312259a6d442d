// Sequences, and the clauses that identity columns share with them.

import type * as syntax from "../../../syntax/tree.ts";
import { descendants, findKind } from "../../../syntax/walk.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { integerOf, onSteps, repeatedNames } from "./changes.ts";
import { DDL } from "./pages.ts";
import { configured, formOf } from "./schema/declarations.ts";
import type { Configured } from "./schema/objects.ts";

const PAGE = `${DDL}#create-sequence`;

const CLAUSES: ReadonlyMap<string, "CREATE" | "ALTER" | "both"> = new Map([
  ["BIT_REVERSED_POSITIVE", "CREATE"],
  ["START COUNTER WITH", "CREATE"],
  ["SKIP RANGE", "both"],
  ["NO SKIP RANGE", "ALTER"],
  ["RESTART COUNTER WITH", "ALTER"],
]);

function checkClauses(
  clauses: readonly syntax.Node[],
  verb: "CREATE" | "ALTER",
  { report }: RuleContext,
): void {
  const settings = clauses.flatMap((node) => (node.kind === "Setting" ? { ...node, name: node.words } : []));
  for (const setting of settings)
    if (![verb, "both", undefined].includes(CLAUSES.get(setting.name)))
      report(setting, `${setting.name} is not for ${verb === "CREATE" ? "a new" : "an existing"} sequence`);
  for (const setting of repeatedNames(settings)) report(setting, `${setting.name} is already set`);
}

function rangeFault({ options }: Configured): string | undefined {
  const [first, last] = [options.get("skip_range_min"), options.get("skip_range_max")];
  if (!first !== !last) return "skip_range_min and skip_range_max must be set together";
  const [min, max] = [integerOf(first), integerOf(last)];
  if (min === undefined || max === undefined) return undefined;
  if (min > max) return "The skipped range ends before it starts";
  return max < 1n ? "The skipped range must have a positive number" : undefined;
}

export const SEQUENCE_CHECKS: readonly EngineCheck[] = [
  {
    name: "sequence-clauses",
    rule: "A sequence or an identity column has each clause once, and a sequence has clauses or OPTIONS but not both.",
    page: PAGE,
    bad: "CREATE SEQUENCE Tickets BIT_REVERSED_POSITIVE OPTIONS (start_with_counter = 9)",
    good: "CREATE SEQUENCE Tickets BIT_REVERSED_POSITIVE START COUNTER WITH 9",
    syntax: {
      Identity: ({ settings }, context) => checkClauses(settings, "CREATE", context),
      CreateObject({ object, clauses }, context) {
        if (object !== "SEQUENCE") return;
        checkClauses(clauses, "CREATE", context);
        const options = findKind(clauses, "Options");
        if (options && clauses.length > 1)
          context.report(options, "A sequence takes clauses or OPTIONS, not both");
      },
      Alter({ object, actions }, context) {
        for (const action of object === "SEQUENCE" ? actions : [])
          if (action.kind === "Setting") checkClauses(action.values, "ALTER", context);
      },
    },
    file: onSteps(({ statement, node, old }, { report }) => {
      if (statement.kind === "Alter" && old?.kind === "SEQUENCE" && old.form && old.form !== formOf(node))
        report(node, `${old.name} was set up with ${old.form}, and can only be altered with them`);
    }),
  },
  {
    name: "sequence-numbers",
    rule: "A counter starts above 0. A skipped range has both its ends, in order, and a positive number.",
    page: PAGE,
    bad: "CREATE SEQUENCE Tickets BIT_REVERSED_POSITIVE SKIP RANGE 99, 1",
    good: "CREATE SEQUENCE Tickets BIT_REVERSED_POSITIVE SKIP RANGE 1, 99",
    syntax: {
      Setting(node, { report }) {
        if (node.words.endsWith("COUNTER WITH") && integerOf(node.values[0]) === 0n)
          report(node, "A counter must start at 1 or more");
        const fault =
          node.words === "SKIP RANGE" &&
          rangeFault(configured({ kind: "SEQUENCE", name: "", options: new Map() }, [node]));
        if (fault) report(node, fault);
      },
    },
    file: onSteps(({ node, object }, { report }) => {
      const [options] = object?.kind === "SEQUENCE" ? descendants(node, "Options") : [];
      const fault = options && object?.kind === "SEQUENCE" && rangeFault(object);
      if (fault) report(options, fault);
    }),
  },
];
