import { isCallOf, literalValue } from "../../analyze/resolved/conditions.ts";
import type { Expression } from "../../analyze/resolved/index.ts";
import { childExpressions, someExpression } from "../../analyze/resolved/traverse.ts";
import { append } from "../../base/collections.ts";
import type { Table } from "../../catalog/table.ts";
import { isNamed, type Type } from "../../types/type.ts";
import type { LiveSlots } from "../generate.ts";
import { Hints } from "../hints.ts";
import { type Inputs, inputsOf } from "../inputs.ts";
import type { Program } from "../program.ts";
import { DataFlow, type Slot } from "./data-flow.ts";
import { Liveness } from "./liveness.ts";
import { isQuantity } from "./quantities.ts";
import { compareVersions, type Version } from "./versions.ts";

const MAX_NUMBER = 130n;

/** All that the search knows of two versions before it runs them. */
export class SearchSpace {
  readonly inputs: Inputs;
  readonly flow: DataFlow;
  readonly hints: Hints;
  readonly versions: readonly [Version, Version];
  readonly liveness: Liveness;
  readonly isLive: LiveSlots;
  /** Small whole numbers near the change. */
  readonly numbers: readonly number[];
  /** The strings at the change that only one version has. */
  readonly texts: readonly string[];
  /** The numbers that may be counts of rows. */
  readonly counts: readonly number[];
  private readonly links = new Map<Slot, Slot[]>();
  /** The slots that some condition compares for equality, with anything. */
  readonly pinned = new Set<Slot>();

  private readonly castTargets = new Map<Slot, Type>();

  constructor(before: Program, after: Program) {
    this.inputs = inputsOf([before, after]);
    this.flow = new DataFlow([before, after], this.inputs);
    this.hints = new Hints([before, after]);
    const versions = (this.versions = compareVersions(before, after, this.flow));
    this.liveness = new Liveness(versions, this.flow, this.inputs);
    this.isLive = this.liveness.isLive;
    for (const { layout } of versions)
      for (const node of layout.expressions) {
        this.addLinks(node);
        this.addCast(node);
      }
    const numbersAt = (sites: readonly Expression[]): number[] => [
      ...new Set(
        sites
          .flatMap((site) => [site, ...childExpressions(site)])
          .map(literalValue)
          .flatMap((value) =>
            typeof value === "bigint" && value > 1n && value <= MAX_NUMBER ? Number(value) : [],
          ),
      ),
    ];
    this.numbers = numbersAt(versions.flatMap(({ sites }) => sites));
    const [old = [], fresh = []] = versions.map(({ sites }) =>
      sites.flatMap((site) => literalValue(site) ?? []).filter((value) => typeof value === "string"),
    );
    const [inOld, inFresh] = [new Set(old), new Set(fresh)];
    this.texts = [...old.filter((text) => !inFresh.has(text)), ...fresh.filter((text) => !inOld.has(text))];
    this.counts = numbersAt(
      versions.flatMap(({ sites, layout }) =>
        sites.filter((site) => this.mayBeCount(layout.ancestry(site).at(-1) ?? site)),
      ),
    );
  }

  spelledType(table: Table, path: readonly number[]): Type | undefined {
    return this.castTargets.size > 0 ? this.castTargets.get(this.flow.slotAt(table, path)) : undefined;
  }

  /** The slots that some condition compares with this one for equality. */
  linksOf(slot: Slot): readonly Slot[] {
    return this.links.get(slot) ?? [];
  }

  /** Whether the data has any say in the expression's value. */
  isMovable(node: Expression): boolean {
    return this.flow.slotsOf(node).length > 0 || this.flow.isAggregated(node);
  }

  /** It is aggregated, or a constant such as a LIMIT or a window's bound. */
  private mayBeCount(root: Expression): boolean {
    return this.flow.slotsOf(root).length === 0 || this.flow.isAggregated(root);
  }

  private addCast(node: Expression): void {
    if (node.kind !== "Cast" || node.mode !== "explicit") return;
    const { kind } = node.operand.type;
    const isParsed =
      kind === "STRING"
        ? isQuantity(node.type) || isNamed(node.type) || node.type.kind === "BOOL"
        : kind === "BYTES" && node.type.kind === "PROTO";
    if (!isParsed) return;
    // A part of the string is cast, and not the whole.
    if (
      someExpression(node.operand, (part) => part.kind === "Call" && /JSON|REGEXP|SPLIT/.test(part.fn.name))
    )
      return;
    const slots = this.flow
      .slotsOf(node.operand)
      .filter(({ type }) => (type.kind === "MAP" ? type.value : type).kind === kind);
    for (const slot of slots.length <= 2 ? slots : []) this.castTargets.set(slot, node.type);
  }

  private addLinks(node: Expression): void {
    if (isCallOf(node, "$equal", "$in", "$in_array", "$like"))
      for (const operand of childExpressions(node).slice(0, 2))
        for (const slot of this.flow.slotsOf(operand)) this.pinned.add(slot);
    const [a, b] = isCallOf(node, "$equal") ? node.args : [];
    if (!a || !b || a.kind === "Literal" || b.kind === "Literal") return;
    for (const left of this.flow.slotsOf(a).slice(0, 8))
      for (const right of this.flow.slotsOf(b).slice(0, 8)) {
        if (left === right || left.type.kind !== right.type.kind || this.linksOf(left).includes(right))
          continue;
        append(this.links, left, right);
        append(this.links, right, left);
      }
  }
}
