import { jsonPathFor } from "../../../../functions/families/json/path-syntax.ts";
import { decline } from "../../engine.ts";
import { caseWhen, infix } from "../../sql.ts";
import { SQL, type Sql } from "../../tree.ts";
import { countAt, literalText, matchesPattern, nullResult, withSafe } from "../text/shared.ts";
import type { CallSite, Translation, Translations } from "../translation.ts";
import { isKind, mapElements, nodeAt, type PathReader, textOfScalar } from "./nodes.ts";

type Extract = (reader: PathReader, site: CallSite) => Sql;

function withPath(write: (keys: readonly string[], site: CallSite) => Sql): Translation {
  return withSafe((site) => {
    const pathText = site.args[1] ? literalText(site, 1, "a path") : "$";
    if (pathText === null) return nullResult(site);
    const path = jsonPathFor(site.call.fn, pathText);
    if (typeof path === "string") return site.fail(path);
    if (path.mode !== "strict") decline("a lax JSON path");
    return write(
      path.steps.map(({ key }) => key),
      site,
    );
  }, "a lax path or one that is not a literal. Malformed JSON in a STRING is an error");
}

function extractAt(
  source: Sql,
  keys: readonly string[],
  output: "scalars" | "text",
  extract: Extract,
  site: CallSite,
): Sql {
  const { call, writer } = site;
  const { json } = writer.engine;
  if (site.term(0).type.kind === "JSON")
    return extract(
      {
        node: nodeAt(source, keys, writer),
        scalarText: (value) => textOfScalar(value, writer, json.formatFloat),
        jsonText: (value) => value,
      },
      site,
    );
  // GoogleSQL reads as much of a malformed text as it can.
  const mayHaveMatch = matchesPattern(
    source,
    keys.length > 0 ? String.raw`^\s*[\[{]` : String.raw`^\s*([-\[{"'0-9]|true|false)`,
    writer,
  );
  return caseWhen([
    ...json
      .textReaders(source, keys, output, writer)
      .map((reader): [Sql, Sql] => [reader.isReadable, extract(reader, site)]),
    [mayHaveMatch, writer.failToRead("malformed JSON", call.type)],
  ]);
}

function pathFunction(output: "scalars" | "text", extract: Extract): Translation {
  return withPath((keys, site) => extractAt(site.args[0] ?? "", keys, output, extract, site));
}

function scalarAt(keys: readonly string[], site: CallSite): Sql {
  const exact = (source: Sql): Sql =>
    extractAt(source, keys, "scalars", ({ node, scalarText }) => scalarText(node), site);
  return site.writer.engine.json.scalarAt(site.term(0), keys, exact, site.writer);
}

/** The subscript of a JSON array, given the engine's own, which counts a negative position from the end. */
export function elementAt(site: CallSite, subscript: (json: Sql, position: Sql) => Sql): Sql {
  const [json = "", index = ""] = site.args;
  const constant = site.literal(1);
  const element = subscript(json, countAt(site, 1));
  return typeof constant === "bigint" && constant >= 0n
    ? element
    : caseWhen([[infix(">=", index, "0"), element]]);
}

const STANDARD_FUNCTIONS = {
  JSON_VALUE: withPath(scalarAt),
  JSON_QUERY: pathFunction("text", ({ node, jsonText }, { call }) =>
    call.type.kind === "JSON" ? node : SQL`nullif(${jsonText(node)}, 'null')`,
  ),
  JSON_QUERY_ARRAY: pathFunction("text", ({ node, jsonText }, { writer }) =>
    caseWhen([[isKind(node, ["array"], writer), mapElements(node, writer, jsonText)]]),
  ),
  JSON_VALUE_ARRAY: pathFunction("scalars", ({ node, scalarText }, site) => {
    const { writer } = site;
    const nested = mapElements(node, writer, (item) => isKind(item, ["array", "object"], writer));
    const isFlat = writer.engine.json.isNoneTrue(nested);
    return caseWhen([
      [isKind(node, ["array"], writer), caseWhen([[isFlat, mapElements(node, writer, scalarText)]])],
    ]);
  }),
} satisfies Translations;

/** The JSON_EXTRACT family differs only in how it spells a path. */
export const PATH_TRANSLATIONS: Translations = {
  ...STANDARD_FUNCTIONS,
  JSON_EXTRACT: STANDARD_FUNCTIONS.JSON_QUERY,
  JSON_EXTRACT_ARRAY: STANDARD_FUNCTIONS.JSON_QUERY_ARRAY,
  JSON_EXTRACT_SCALAR: STANDARD_FUNCTIONS.JSON_VALUE,
  JSON_EXTRACT_STRING_ARRAY: STANDARD_FUNCTIONS.JSON_VALUE_ARRAY,
};
