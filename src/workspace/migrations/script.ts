import { joinPath } from "../../base/paths.ts";
import { firstFrom } from "../../base/span.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { type Outline, outlineOf, type ParsedFile } from "../../syntax/parser.ts";
import type * as syntax from "../../syntax/tree.ts";
import { parseExpanded } from "../../templates/index.ts";
import { type EvidentLanguage, evidentLanguageOf } from "../declarations/foreign.ts";
import { type DeclaredName, scanDeclaredNames } from "../declarations/scan.ts";
import { readFromRoot, type Repository } from "../repository.ts";

/** What a replay needs of one migration. */
export interface Script {
  readonly origin: string;
  readonly file: Outline;
  readonly language: EvidentLanguage;
  /** Those that run on the way up, but for queries and DML. */
  readonly statements: readonly syntax.Statement[];
  /** What is changed by SQL that cannot be followed: a syntax error, EXECUTE IMMEDIATE, or a template's conditions. */
  readonly obscured: readonly DeclaredName[];
  /** All of its statements are known, and run whenever it does. */
  readonly isCertain: boolean;
}

const KEEPS_SCHEMA = new Set<syntax.Statement["kind"]>(["Query", "Insert", "Update", "Delete", "Merge"]);

/** goose, sql-migrate and dbmate keep both directions in one file. */
const DIRECTION = /^--\s*(?:\+goose\s+|\+migrate\s+|migrate:)(up|down)\b/i;
/** Liquibase's ways to skip a change set. */
const CONDITION =
  /^--\s*(?:precondition|ignoreLines|changeset\s.*\s(?:context\w*|dbms|failOnError|ignore):)/i;

export function readScript(path: string, repository: Repository): Script {
  const source = readFromRoot(repository, path);
  const file = (source && unlessUserError(() => parseExpanded(source.text))) ?? parseExpanded("");
  const comments = file.comments.map(({ start, end }) => ({
    start,
    end,
    text: file.source.slice(start, end),
  }));
  const directions = comments.filter(({ text }) => DIRECTION.test(text));
  const isUp = ({ start }: syntax.Statement): boolean =>
    DIRECTION.exec(directions[firstFrom(directions, start) - 1]?.text ?? "")?.[1]?.toLowerCase() !== "down";
  const statements = file.statements.filter((node) => !KEEPS_SCHEMA.has(node.kind) && isUp(node));
  const obscure = obscureParts(file, statements);
  return {
    origin: joinPath(repository.root, path),
    file: outlineOf(file),
    language: evidentLanguageOf(path, file.tokens),
    statements,
    obscured: obscure.flatMap(scanDeclaredNames),
    isCertain:
      source !== undefined && obscure.length === 0 && !comments.some(({ text }) => CONDITION.test(text)),
  };
}

function obscureParts(file: ParsedFile, statements: readonly syntax.Statement[]): string[] {
  const { source, template, findings, nodes } = file;
  if (template?.gaps.length || (file.statements.length === 0 && findings.length > 0)) return [source];
  const invalid = statements.filter(({ kind }) => kind === "InvalidStatement");
  return [
    ...invalid.map(({ start, end }) => source.slice(start, end)),
    ...nodes
      .ofKind("ExecuteImmediate")
      .map(({ start, end }) => source.slice(start, end).replace(/['"]/g, " ")),
  ];
}
