// An ESLint language for GoogleSQL, with a rule for each of ours. It checks files against the same workspace as the command line.

import { ConfigCommentParser, Directive, TextSourceCodeBase, VisitNodeStep } from "@eslint/plugin-kit";
import manifest from "../../package.json" with { type: "json" };
import { analyzeSource } from "../analyze/renderings.ts";
import { oneOf } from "../api/options.ts";
import { type Finding, locator } from "../base/diagnostic.ts";
import { sortSpans } from "../base/edits.ts";
import type { Span } from "../base/span.ts";
import { unlessUserError, UserError } from "../base/user-error.ts";
import { DIALECTS } from "../functions/engines.ts";
import { readSource } from "../host/files.ts";
import { ALL_RULE_NAMES, ruleDescription, UNUSED_IGNORE } from "../lint/rule-names.ts";
import type { Level } from "../lint/rule.ts";
import { RULES } from "../lint/rules/index.ts";
import { lintSource } from "../lint/runner.ts";
import type { ParsedFile } from "../syntax/parser.ts";
import { parseFile, TEMPLATE_RULE } from "../templates/index.ts";
import { UNRENDERED_TAG } from "../templates/rendering.ts";
import { SQL_EXTENSIONS } from "../workspace/find.ts";
import { liveWorkspaceOf } from "./live-workspaces.ts";

interface Located {
  readonly type: string;
  readonly range: [number, number];
  readonly loc: { start: { line: number; column: number }; end: { line: number; column: number } };
}

interface LanguageOptions {
  readonly dialect?: string;
  /** Files, folders and globs of schemas, besides those of zetashift.yaml. */
  readonly schema?: readonly string[];
}

interface Parsed {
  readonly ok: true;
  readonly ast: Located;
  readonly file: ParsedFile;
  readonly findings: readonly Finding[];
}

interface InputFile {
  readonly body: string;
  readonly path: string;
}

const comments = new ConfigCommentParser();

/** ESLint sees the file as one node. It is analyzed once, and each rule reports its share of the findings. */
class SqlSourceCode extends TextSourceCodeBase {
  readonly file: ParsedFile;
  readonly findings: readonly Finding[];
  private readonly locate: ReturnType<typeof locator>;

  constructor({ ast, file, findings }: Parsed) {
    super({ text: file.source, ast, lineEndingPattern: /\r\n?|\n/u });
    this.file = file;
    this.findings = findings;
    this.locate = locator(file.source);
  }

  nodeAt(span: Span): Located {
    return nodeAt(span, this.locate);
  }

  override traverse(): VisitNodeStep[] {
    return [
      new VisitNodeStep({ target: this.ast, phase: 1, args: [this.ast] }),
      new VisitNodeStep({ target: this.ast, phase: 2, args: [this.ast] }),
    ];
  }

  getDisableDirectives(): { problems: never[]; directives: Directive[] } {
    const directives = this.file.comments.flatMap((comment) => {
      const {
        label,
        value = "",
        justification = "",
      } = comments.parseDirective(comment.text.replace(/^(--|#|\/\*)|\*\/$/g, "")) ?? {};
      const type = (["disable", "enable", "disable-line", "disable-next-line"] as const).find(
        (own) => label === `eslint-${own}`,
      );
      return type ? [new Directive({ type, node: this.nodeAt(comment), value, justification })] : [];
    });
    return { problems: [], directives };
  }
}

function nodeAt({ start, end }: Span, locate: ReturnType<typeof locator>): Located {
  const { line, column, endLine, endColumn } = locate({ start, end });
  return {
    type: "Script",
    range: [start, end],
    loc: { start: { line, column }, end: { line: endLine, column: endColumn } },
  };
}

/** Levels are ESLint's to set. */
const ALL_ON = Object.fromEntries(RULES.map(({ name }): [string, Level] => [name, "warning"]));

function analyze({ body, path }: InputFile, { dialect, schema }: LanguageOptions): Parsed {
  const workspace = liveWorkspaceOf(path, {
    dialect: dialect === undefined ? undefined : oneOf("dialect", dialect, DIALECTS),
    schema,
  });
  const isIncluded = workspace.includes(path);
  // A fix would write the damaged text back.
  const encoding =
    isIncluded && /[\0\ufffd]/.test(body) ? unlessUserError(() => readSource(path).encoding) : undefined;
  if (encoding && encoding !== "UTF-8")
    throw new UserError(`ESLint reads only UTF-8, and this file is in ${encoding}`);
  const file = parseFile(body);
  return {
    ok: true,
    ast: nodeAt({ start: 0, end: body.length }, locator(body)),
    file,
    findings: isIncluded ? lintSource(analyzeSource(body, workspace.environmentFor(path)), ALL_ON) : [],
  };
}

const language = {
  fileType: "text",
  lineStart: 1,
  columnStart: 1,
  nodeTypeKey: "type",
  visitorKeys: { Script: [] },
  defaultLanguageOptions: {},
  validateLanguageOptions({ dialect, schema = [] }: LanguageOptions): void {
    if (dialect !== undefined) oneOf("dialect", dialect, DIALECTS);
    if (!Array.isArray(schema)) throw new UserError("schema must be a list of paths");
  },
  /** Mistakes in the SQL are findings of rules. Only trouble with the config, a schema or the encoding ends up here. */
  parse(
    file: InputFile,
    { languageOptions }: { languageOptions: LanguageOptions },
  ): Parsed | { ok: false; errors: object[] } {
    try {
      return analyze(file, languageOptions);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { ok: false, errors: [{ message: error.message, line: 1, column: 1 }] };
    }
  },
  createSourceCode: (_: InputFile, parsed: Parsed): SqlSourceCode => new SqlSourceCode(parsed),
};

interface Context {
  readonly sourceCode: SqlSourceCode;
  report(problem: object): void;
}

function eslintRule(name: string): object {
  const meta = {
    type: "problem",
    docs: { description: ruleDescription(name) },
    fixable: "code",
    hasSuggestions: true,
    schema: [],
    messages: { text: "{{ text }}" },
  };
  const create = ({ sourceCode, report }: Context): object => ({
    Script(): void {
      for (const { span, message, fix } of sourceCode.findings.filter(({ rule }) => rule === name)) {
        const edits = (): object[] =>
          sortSpans(fix?.edits ?? []).map(({ start, end, text }) => ({ range: [start, end], text }));
        // An unsafe fix is only ever offered.
        const offer =
          fix &&
          (fix.safe
            ? { fix: edits }
            : { suggest: [{ messageId: "text", data: { text: fix.title }, fix: edits }] });
        report({ loc: sourceCode.nodeAt(span).loc, messageId: "text", data: { text: message }, ...offer });
      }
    },
  });
  return { meta, create };
}

const LEVELS = { error: "error", warning: "warn", info: "warn", off: "off" };

const defaultLevel = (name: string): Level =>
  RULES.find((rule) => rule.name === name)?.level ??
  (name === UNUSED_IGNORE || name === TEMPLATE_RULE || name === UNRENDERED_TAG ? "warning" : "error");

const base = {
  meta: { name: manifest.name, version: manifest.version },
  languages: { googlesql: language },
  rules: Object.fromEntries(ALL_RULE_NAMES.map((name) => [name, eslintRule(name)])),
};

const recommended = {
  name: "zetashift/recommended",
  files: SQL_EXTENSIONS.map((extension) => `**/*${extension}`),
  plugins: { zetashift: base },
  language: "zetashift/googlesql",
  rules: Object.fromEntries(ALL_RULE_NAMES.map((name) => [`zetashift/${name}`, LEVELS[defaultLevel(name)]])),
};

const plugin: { meta: object; languages: object; rules: object; configs: { recommended: object } } =
  Object.assign(base, { configs: { recommended } });

export default plugin;
