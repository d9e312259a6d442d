import { sameName } from "../../../syntax/names.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { checkColumnsExist, onSteps, repeatedNames } from "./changes.ts";
import { PORTS, repeated } from "./examples.ts";
import { DDL, QUOTAS } from "./pages.ts";
import { creationOf } from "./schema/declarations.ts";
import { type ChangeStream, findColumn, hasName, isKeyColumn } from "./schema/objects.ts";
import type { Step } from "./schema/replay.ts";

const MAX_WATCHERS = 3;

function onWatchLists(
  visit: (stream: ChangeStream, step: Step, context: RuleContext) => void,
): (context: RuleContext) => void {
  return onSteps(
    (step, context) =>
      step.object?.kind === "CHANGE STREAM" &&
      step.node.kind !== "SetOptions" &&
      visit(step.object, step, context),
  );
}

/** Without a column, whether the stream watches the whole table. Without a table, the whole database. */
function isWatching({ watches }: ChangeStream, table?: string, column?: string): boolean {
  if (watches === "ALL") return true;
  return watches.some(
    (watched) =>
      sameName(watched.table.name, table) &&
      (!watched.columns || (column !== undefined && hasName(watched.columns, column))),
  );
}

export const CHANGE_STREAM_CHECKS: readonly EngineCheck[] = [
  {
    name: "watched-columns",
    rule: "A change stream names each table and column once, and only columns that exist, are not in the key and are not generated.",
    page: `${DDL}#create-change-stream`,
    bad: `${PORTS} CREATE CHANGE STREAM Moves FOR Ports (PortId, Name)`,
    good: `${PORTS} CREATE CHANGE STREAM Moves FOR Ports (Name)`,
    file: onWatchLists(({ watches }, { before }, context) => {
      if (watches === "ALL") return;
      const repeats = [
        watches.map(({ table }) => table),
        ...watches.map(({ columns }) => columns ?? []),
      ].flatMap(repeatedNames);
      for (const name of repeats) context.report(name, `The change stream already watches ${name.name}`);
      for (const { table: name, columns = [] } of watches) {
        const table = before.find("TABLE", name.name);
        checkColumnsExist(columns, table, "any case", context);
        for (const column of columns)
          if (table && isKeyColumn(table, column.name))
            context.report(
              column,
              `A change stream always watches the key column ${column.name}, and cannot list it`,
            );
          else if (findColumn(table, column.name)?.generated)
            context.report(column, `A change stream cannot watch the generated column ${column.name}`);
      }
    }),
  },
  {
    name: "watcher-limit",
    rule: "At most three change streams watch a column that is not in the key.",
    page: `${QUOTAS}#change-streams`,
    bad: repeated(4, (n) => `CREATE CHANGE STREAM S${n} FOR Ports`, "; "),
    good: repeated(3, (n) => `CREATE CHANGE STREAM S${n} FOR Ports`, "; "),
    file: onWatchLists((stream, { node, after }, { report }) => {
      const streams = after.all("CHANGE STREAM");
      const listed = streams.flatMap(({ watches }) => (watches === "ALL" ? [] : watches));
      const subjects = [
        [],
        ...listed.flatMap(
          ({ table, columns }) => columns?.map(({ name }) => [table.name, name]) ?? [[table.name]],
        ),
      ];
      const crowded = subjects.find(
        ([table, column]) =>
          isWatching(stream, table, column) &&
          streams.filter((other) => isWatching(other, table, column)).length > MAX_WATCHERS,
      );
      if (crowded)
        report(
          creationOf(node)?.target ?? node,
          `At most ${MAX_WATCHERS} change streams can watch ${crowded.join(".") || "all tables"}`,
        );
    }),
  },
  {
    name: "suspend-change-stream",
    rule: "DROP FOR ALL needs a change stream that watches something.",
    page: `${DDL}#alter-change-stream`,
    bad: "CREATE CHANGE STREAM Moves; ALTER CHANGE STREAM Moves DROP FOR ALL",
    good: "CREATE CHANGE STREAM Moves FOR ALL; ALTER CHANGE STREAM Moves DROP FOR ALL",
    file: onSteps(({ node, old }, { report }) => {
      if (
        node.kind === "PartChange" &&
        node.words === "DROP FOR ALL" &&
        old?.kind === "CHANGE STREAM" &&
        old.watches !== "ALL" &&
        old.watches.length === 0
      )
        report(node, `${old.name} does not watch anything`);
    }),
  },
];
