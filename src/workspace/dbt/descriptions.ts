import { asText, listOf, member } from "../../base/documents/data.ts";
import { dbtPropertiesDescriber, type Describer, firstDescriber } from "../../catalog/descriptions.ts";
import type { ProjectNode } from "./nodes.ts";
import type { DbtPackage } from "./package.ts";

const DOC_CALL = /\{\{-?\s*doc\(\s*(?:(["'])([^"']+)\1\s*,\s*)?(["'])([^"']+)\3\s*\)\s*-?\}\}/g;

/** What a node's properties say, with each call of `doc` replaced by its block. Other tags stay as they are written. */
export function nodeDescriber({ entry, version }: ProjectNode, packages: readonly DbtPackage[]): Describer {
  const versioned = listOf(entry?.data.versions).filter((own) => asText(member(own, "v")) === version);
  const describe = firstDescriber([...versioned, entry?.data].map(dbtPropertiesDescriber));
  const findBlock = (packageName: string | undefined, name: string): string | undefined =>
    packages
      .filter((own) => packageName === undefined || own.name === packageName)
      .reduce((found: string | undefined, own) => found ?? own.findDocsBlock(name), undefined);
  return (path) =>
    describe(path)?.replace(
      DOC_CALL,
      (call, _quote, packageName: string | undefined, _other, name: string) =>
        findBlock(packageName, name) ?? call,
    );
}
