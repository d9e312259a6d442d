// Terraform gives a BigQuery routine its signature in a .tf file, and often its body in a file of its own. Such a body may be a
// bare expression, and uses arguments that it does not declare. So it is rendered as the CREATE statement that it is part of.

import { lazy } from "../../base/collections.ts";
import { extensionOf, parentOf, relativePath, resolvePath } from "../../base/paths.ts";
import { escapeRegExp } from "../../base/regexp.ts";
import type { Source } from "../../base/source.ts";
import { typeTextOf } from "../../routines/data-types.ts";
import { bodyFrame } from "../../routines/statement.ts";
import { tokenize } from "../../syntax/lexer.ts";
import { holeText } from "../../templates/holes.ts";
import { type Fragment, MAIN_SCENARIO, type RenderedFile, RenderedSql } from "../../templates/rendering.ts";
import { TERRAFORM_INPUT } from "../project-names.ts";
import { readFromRoot, type Repository } from "../repository.ts";
import { filesReadBy, type HclBlock, jsonOf, parseHcl, stringOf } from "./hcl.ts";

/** A block that has a `definition_body`. */
export interface TerraformRoutine {
  readonly file: Source;
  readonly block: HclBlock;
  /** Matches the paths of its body from the repository's root. */
  readonly body: RegExp;
}

export function isTerraformFile(path: string): boolean {
  return extensionOf(path) === ".tf";
}

/** Gives a way to find the routine whose body a file is. The .tf files are read on its first use. */
export function terraformRoutineFinder(
  repository: Repository,
): (path: string) => TerraformRoutine | undefined {
  const routines = lazy(() =>
    repository
      .allPaths()
      .filter(isTerraformFile)
      .flatMap((path) => {
        const file = readFromRoot(repository, path);
        return file?.text.includes("definition_body")
          ? routinesIn(parseHcl(file.text), file, repository.root)
          : [];
      }),
  );
  return (path) => {
    repository.use(TERRAFORM_INPUT);
    return routines().find(({ body }) => body.test(path));
  };
}

function routinesIn(block: HclBlock, file: Source, root: string): TerraformRoutine[] {
  const folder = parentOf(resolvePath(root, file.path));
  const own = filesReadBy(block.attributes.get("definition_body") ?? "").flatMap((written) => {
    const path = written.replace(/^\$\{path\.\w+\}/, ".").replace(/\$\{.*?\}/g, "*");
    // A name that is wholly computed could be any file's.
    if (path.endsWith("*")) return [];
    const pattern = relativePath(root, resolvePath(folder, path)).split("*").map(escapeRegExp).join("[^/]*");
    return { file, block, body: new RegExp(`^${pattern}$`) };
  });
  return [...own, ...block.blocks.flatMap((inner) => routinesIn(inner, file, root))];
}

const UNKNOWN = holeText({ kind: "var", subject: "a routine's arguments in Terraform" });

function parametersOf({ attributes, blocks }: HclBlock, isProcedure: boolean): string[] {
  const listed = blocks.filter(({ name }) => name === "arguments");
  const isComputed =
    blocks.some(({ name }) => name === "dynamic") ||
    /^(?!\[\s*[{\]])/.test(attributes.get("arguments") ?? "[]");
  const parameters = listed.map(({ attributes: argument }) => {
    const [name, mode] = [stringOf(argument.get("name")), stringOf(argument.get("mode"))];
    const type = typeTextOf(jsonOf(argument.get("data_type"))) ?? (isProcedure ? UNKNOWN : "ANY TYPE");
    return name === undefined ? UNKNOWN : `${isProcedure && mode ? `${mode} ` : ""}\`${name}\` ${type}`;
  });
  return isComputed ? [UNKNOWN] : parameters;
}

/** `undefined` for a body that is SQL as it stands. */
export function renderRoutineBody(
  { block, file }: TerraformRoutine,
  source: string,
): RenderedFile | undefined {
  const language = stringOf(block.attributes.get("language")) ?? "SQL";
  if (language !== "SQL") return { renderings: [], findings: [], unrendered: [] };
  const first = tokenize(source).tokens[0]?.key ?? "";
  const isQuery = first === "SELECT" || first === "WITH";
  const isScript =
    /^(BEGIN|DECLARE|SET|CREATE|INSERT|UPDATE|DELETE|MERGE|CALL|EXECUTE|TRUNCATE|DROP|ALTER)$/.test(first);
  const type =
    stringOf(block.attributes.get("routine_type")) ?? (isQuery || isScript ? "PROCEDURE" : "SCALAR_FUNCTION");
  const parameters = parametersOf(block, type === "PROCEDURE");
  const isExpression = type.endsWith("_FUNCTION") && type !== "TABLE_VALUED_FUNCTION";
  if (!isExpression && parameters.length === 0) return undefined;
  if (first === "CREATE" && /^\W*CREATE\s+(OR\s+REPLACE\s+)?(\w+\s+)?(FUNCTION|PROCEDURE)\b/im.test(source))
    return undefined;

  const keywords = STATEMENTS.get(type) ?? "FUNCTION";
  const [before, after] = bodyFrame(type, source);
  // The body of a scalar function may be a query without parentheses.
  const [open, close] = isExpression && isQuery ? [`${before}(`, `\n)${after}`] : [before, after];
  const via = {
    name: "the routine's resource",
    isLiteral: false,
    file,
    offset: Math.max(0, file.text.indexOf(signatureMark(block))),
  };
  const frame = (text: string, offset: number): Fragment => ({
    text,
    origin: { start: offset, end: offset },
    isLiteral: false,
    via,
  });
  const sql = new RenderedSql([
    frame(`CREATE ${keywords} terraform.routine(${parameters.join(", ")}) ${open.trim()}\n`, 0),
    { text: source, origin: { start: 0, end: source.length }, isLiteral: true },
    frame(close, source.trimEnd().length),
  ]);
  return {
    renderings: [{ sql, scenario: MAIN_SCENARIO, isDormant: false, tables: new Map() }],
    findings: [],
    unrendered: [],
  };
}

const STATEMENTS: ReadonlyMap<string, string> = new Map([
  ["PROCEDURE", "PROCEDURE"],
  ["TABLE_VALUED_FUNCTION", "TABLE FUNCTION"],
  ["AGGREGATE_FUNCTION", "AGGREGATE FUNCTION"],
]);

/** Text by which the block is found in its file. */
function signatureMark({ attributes }: HclBlock): string {
  return filesReadBy(attributes.get("definition_body") ?? "")[0] ?? "";
}
