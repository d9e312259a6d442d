import { isTemporary } from "../../analyze/schema.ts";
import { contains } from "../../base/span.ts";
import { pathParts } from "../../syntax/names.ts";
import { defineRule } from "../rule.ts";
import { tableKey, tableLifetimesOf } from "../table-lifetimes.ts";

export const shortLivedTable = defineRule({
  name: "short-lived-table",
  category: "cost",
  level: "info",
  why: "A permanent table that is dropped stays in fail-safe storage, which physical billing charges for, and is left behind if the script fails. A temporary table has neither fault.",
  example: {
    bad: "CREATE TABLE shop.work AS SELECT id FROM orders;\nSELECT id FROM shop.work;\nDROP TABLE shop.work",
    good: "CREATE TEMP TABLE work AS SELECT id FROM orders;\nSELECT id FROM work;\nDROP TABLE work",
  },
  syntax: {
    CreateTable(node, context) {
      const { name, variety, ifNotExists, clone } = node.table;
      if (context.environment.dialect === "spanner" || isTemporary(node) || (variety ?? ifNotExists ?? clone))
        return;
      const [created, dropped] = tableLifetimesOf(context).get(tableKey(name))?.slice(-2) ?? [];
      if (created?.node !== node || dropped?.node.kind !== "Drop") return;
      // A DROP in a branch or a handler may not run.
      const lists = context.file.nodes.ofKind("StatementList");
      if (lists.every((list) => !contains(list, dropped.node) || contains(list, node)))
        context.report(
          name,
          `The script drops ${pathParts(name).join(".")} later, so it could be a temporary table`,
        );
    },
  },
});
