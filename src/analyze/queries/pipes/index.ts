import type * as syntax from "../../../syntax/tree.ts";
import type { QueryContext } from "../../context.ts";
import { resolveCondition } from "../../expressions/index.ts";
import { withAlias } from "../../names.ts";
import type { Relation } from "../../resolved/index.ts";
import { columnsOf } from "../../resolved/traverse.ts";
import { resolveWith } from "../ctes.ts";
import { relationOfSource, resolveTable, sourceOf } from "../from.ts";
import { resolveTerm } from "../index.ts";
import { joinSources } from "../joins.ts";
import { applyTableOperator } from "../operators/index.ts";
import { resolveLimit } from "../ordering.ts";
import { addFilter, opaqueRelation } from "../relations.ts";
import { resolveSetOperation, type SetTerm } from "../set-operations.ts";
import { resolveTableCall } from "../table-functions.ts";
import type { Source } from "../tables.ts";
import { resolvePipeAggregate } from "./aggregate.ts";
import { resolvePipeDrop, resolvePipeSet, resolveRename } from "./columns.ts";
import { resolveAssertion, resolvePipeIf, resolvePipeRecursion } from "./control.ts";
import {
  resolveExtend,
  resolvePipeDistinct,
  resolvePipeOrder,
  resolvePipeSelect,
  withWindows,
} from "./projections.ts";

export function resolvePipes(
  first: Source,
  pipes: readonly syntax.Pipe[],
  node: syntax.Node,
  outer: QueryContext,
): Relation {
  return relationOfSource(resolvePipeSequence(first, pipes, node, outer), node, outer.session);
}

export function resolvePipeSequence(
  first: Source,
  pipes: readonly syntax.Pipe[],
  node: syntax.Node,
  outer: QueryContext,
): Source {
  const { session } = outer;
  let source = first;
  for (const [index, pipe] of pipes.entries()) {
    const input = source;
    const { operator } = pipe;
    if (operator.kind === "With") {
      session.resolutions.pipes.set(pipe, { input, output: input });
      return sourceOf(
        resolveWith(operator, outer, (inner) => resolvePipes(input, pipes.slice(index + 1), node, inner)),
        undefined,
      );
    }
    source = resolvePipe(input, operator, outer);
    session.resolutions.pipes.set(pipe, { input, output: source });
  }
  return source;
}

function resolvePipe(
  source: Source,
  node: Exclude<syntax.PipeOperator, syntax.With>,
  outer: QueryContext,
): Source {
  const { session } = outer;
  const { scan, names } = source;
  const asRelation = (): Relation => relationOfSource(source, node, session);
  switch (node.kind) {
    case "Where": {
      const [input, condition] = withWindows(source, "pipe WHERE", undefined, outer, (context) =>
        resolveCondition(node.condition, context),
      );
      return { scan: addFilter(input, condition), names };
    }
    case "OrderBy":
      return resolvePipeOrder(source, node, outer);
    case "Limit":
      return { scan: resolveLimit(scan, node, outer), names };
    case "PipeSelect":
      return resolvePipeSelect(source, node, outer);
    case "PipeExtend":
    case "PipeWindow":
      return resolveExtend(source, node, outer);
    case "PipeSet":
      return resolvePipeSet(source, node, outer);
    case "PipeDrop":
      return resolvePipeDrop(source, node, session);
    case "PipeRename":
      return resolveRename(source, node, session);
    case "PipeAs":
      return { scan, names: withAlias({ ...names, ranges: [] }, node.name.name, node.name) };
    case "PipeDistinct":
      return resolvePipeDistinct(source, node, session);
    case "PipeAggregate":
      return resolvePipeAggregate(source, node, outer);
    case "Join":
      return joinSources(source, resolveTable(node.table, names, outer), node, node.conditions[0], outer);
    case "PipeCall":
      return resolveTableCall(node.call, node.alias, outer, source);
    case "PipeSetOperation": {
      const term = (operand: syntax.QueryTerm): SetTerm => ({
        relation: resolveTerm(operand, outer),
        syntax: operand,
      });
      const earlier = [{ relation: asRelation(), syntax: node }, ...node.operands.slice(0, -1).map(term)];
      const last = node.operands.at(-1);
      return last
        ? sourceOf(
            resolveSetOperation(node.operator, earlier, () => term(last), outer),
            undefined,
          )
        : source;
    }
    case "PipeRecursive":
      return resolvePipeRecursion(asRelation(), node, outer);
    case "PipeAssert":
      return resolveAssertion(source, node, outer);
    case "PipeIf":
      return resolvePipeIf(source, node, outer);
    case "PipeLog":
    case "PipeTee":
      for (const branch of [node.branches ?? []].flat()) resolvePipes(source, branch.pipes, branch, outer);
      return node.kind === "PipeLog"
        ? source
        : {
            scan: {
              kind: "Opaque",
              what: "the pipe operator TEE",
              inputs: [scan],
              columns: columnsOf(scan),
              syntax: node,
            },
            names,
          };
    case "PipeDescribe":
      return node.static
        ? source
        : sourceOf(opaqueRelation(node, "the pipe operator DESCRIBE", [scan]), undefined);
    case "PipeFork":
    case "PipeFinish":
    case "PipeExport":
    case "PipeCreateTable":
    case "PipeInsert":
      return sourceOf(opaqueRelation(node, "pipe operators that end a statement", [scan]), undefined);
    default:
      return applyTableOperator(source, node, outer);
  }
}
