// Which assets derive from which. Lineage gives the tables that are read to fill a table. This adds what lies outside
// BigQuery: the files that are loaded or exported, topics, and the parents that tag files state for the output of other pipelines.

import { append, distinctBy, getOrCompute } from "../base/collections.ts";
import { type Asset, assetKey, externalAsset, parsePattern, sharesData, tableAsset } from "./assets.ts";
import type { TagEntry } from "./entries.ts";
import type { Inventory } from "./inventory.ts";
import type { Report } from "./model.ts";

interface Node {
  readonly asset: Asset;
  readonly parents: Asset[];
  /** The SQL or a schema gives it a parent. */
  readonly isTraced: boolean;
}

export class AssetGraph {
  private readonly nodes = new Map<string, Node>();
  private readonly children = new Map<string, Asset[]>();
  /** Their URIs may have wildcards, so they cannot be looked up. */
  private readonly externalEdges: { readonly parent: Asset; readonly child: Asset }[] = [];
  /** The tables that read files whose URIs are not known. */
  readonly withUnknownFiles: Asset[] = [];

  constructor(private readonly inventory: Inventory) {
    const { lineage } = inventory;
    for (const { name, parents } of lineage.tables.values())
      for (const parent of [...parents].sort()) this.add(tableAsset(parent), tableAsset(name));
    for (const { table, uri } of inventory.imports())
      if (uri === undefined) this.withUnknownFiles.push(table);
      else this.add(externalAsset(uri), table);
    for (const { uri, parents, uris } of lineage.exports) {
      for (const parent of parents) this.add(tableAsset(parent), externalAsset(uri));
      for (const file of uris) if (file !== undefined) this.add(externalAsset(file), externalAsset(uri));
    }
  }

  /** The entry's value lists the parents of its asset. */
  addStatedParents({ asset, at, value }: TagEntry, report: Report): void {
    for (const text of String(value)
      .split(",")
      .map((item) => item.trim())
      .filter(Boolean)) {
      const pattern = parsePattern(text, at);
      const parents = pattern ? this.inventory.named(pattern) : [];
      if (!pattern) report(at, `The parent ${JSON.stringify(text)} is not a URI`);
      else if (parents.length === 0)
        report(at, `Nothing in the schemas or the SQL matches ${text}`, "warning");
      for (const parent of parents) this.add(parent, asset, false);
    }
  }

  childrenOf(asset: Asset): readonly Asset[] {
    return asset.parts.length > 0
      ? (this.children.get(assetKey(asset)) ?? [])
      : this.externalEdges.filter(({ parent }) => sharesData(asset, parent)).map(({ child }) => child);
  }

  /** The assets that have parents. */
  derived(): Node[] {
    return Array.from(this.nodes.values(), (node) => ({
      ...node,
      parents: distinctBy(node.parents, assetKey),
    }));
  }

  private add(parent: Asset, child: Asset, isTraced = true): void {
    if (assetKey(parent) === assetKey(child)) return;
    getOrCompute(this.nodes, assetKey(child), (): Node => ({
      asset: child,
      parents: [],
      isTraced,
    })).parents.push(parent);
    if (parent.parts.length > 0) append(this.children, assetKey(parent), child);
    else this.externalEdges.push({ parent, child });
  }
}
