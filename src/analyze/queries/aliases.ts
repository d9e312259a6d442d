import { append, lazy } from "../../base/collections.ts";
import type * as syntax from "../../syntax/tree.ts";
import type { Expression } from "../resolved/index.ts";
import { Fingerprints } from "../resolved/properties.ts";
import type { NameTarget, Scope } from "../scope.ts";
import type { ResolvedSelectItem } from "./select-list.ts";

/** The aliases of SELECT items. In GROUP BY and later clauses they shadow the names of FROM. */
export class Aliases {
  private byName: Map<string, ResolvedSelectItem[]> | undefined;
  private readonly fingerprints = lazy(() => new Fingerprints());

  constructor(
    private readonly items: readonly ResolvedSelectItem[],
    private readonly from: Scope | undefined,
  ) {}

  /**
   * `resolveItem` gives an item's value in the current clause. With `isStrict`, as in GROUP BY, two items
   * with one name are ambiguous even if they are equal.
   */
  scope(resolveItem: (item: ResolvedSelectItem, node: syntax.Node) => Expression, isStrict = false): Scope {
    return {
      parent: this.from,
      unknowns: [],
      visibleNames: () => this.items.flatMap(({ name }) => name ?? []),
      find: (name, node): NameTarget | undefined => {
        const [item, ...others] = this.named(name);
        if (!item) return undefined;
        const differs = (other: ResolvedSelectItem): boolean =>
          other.value.type.kind !== "UNKNOWN" &&
          item.value.type.kind !== "UNKNOWN" &&
          (isStrict || this.fingerprints().of(other.value) !== this.fingerprints().of(item.value));
        if (others.some(differs)) return { kind: "ambiguous" };
        // After `SELECT t FROM t`, t is still the table, so that `t.x` finds its column.
        const isSelfAlias =
          item.value.syntax.kind === "Identifier" &&
          item.value.syntax.name.toLowerCase() === name.toLowerCase();
        return isSelfAlias && this.from?.find(name, node)?.kind === "range"
          ? undefined
          : { kind: "value", value: resolveItem(item, node), items: this.named(name) };
      },
    };
  }

  private named(name: string): readonly ResolvedSelectItem[] {
    if (!this.byName) {
      this.byName = new Map();
      for (const item of this.items) {
        const key = item.name?.toLowerCase();
        if (key !== undefined) append(this.byName, key, item);
      }
    }
    return this.byName.get(name.toLowerCase()) ?? [];
  }
}
