// A document's symbols: its statements with their CTEs and columns, and its macros.

import { type DocumentSymbol, type SymbolInformation, SymbolKind } from "vscode-languageserver";
import type { Analysis } from "../../analyze/index.ts";
import { distinctBy, extend } from "../../base/collections.ts";
import { contains, type Span, textOf } from "../../base/span.ts";
import { displayTableName } from "../../catalog/references.ts";
import { pathParts } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { childrenOf, findKind, walk } from "../../syntax/walk.ts";
import { shortTypeName, type Type } from "../../types/type.ts";
import { type Feature, handle } from "../feature.ts";
import { rangeOf } from "../positions.ts";
import { originOf, type SourceFile } from "../source-file.ts";
import { macrosIn } from "./macros.ts";

export const outline: Feature = {
  capabilities: { documentSymbolProvider: true },
  register: (server) =>
    server.connection.onDocumentSymbol(
      handle(server, ({ file, client }, { textDocument: { uri } }) => {
        const symbols = symbolsOf(file);
        return client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
          ? symbols
          : flatten(symbols, uri);
      }),
    ),
};

function flatten(
  symbols: readonly DocumentSymbol[],
  uri: string,
  containerName?: string,
): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, containerName },
    ...flatten(children, uri, name),
  ]);
}

/** A template shows each statement as its first rendering has it. */
function symbolsOf(file: SourceFile): DocumentSymbol[] {
  const macros = macrosIn(file).map(({ name, span, whole }) => ({
    name,
    kind: SymbolKind.Function,
    range: rangeOf(file.text, whole),
    selectionRange: rangeOf(file.text, span),
  }));
  const statements = file.analysis().analyses.flatMap((analysis) => {
    const outliner = new Outliner(file.text, analysis);
    return analysis.file.statements.flatMap((node) => outliner.statement(node));
  });
  return distinctBy([...macros, ...statements], ({ range }) => JSON.stringify(range.start)).sort(
    ({ range: a }, { range: b }) => a.start.line - b.start.line || a.start.character - b.start.character,
  );
}

const KINDS: Partial<Record<syntax.Node["kind"], SymbolKind>> = {
  CreateTable: SymbolKind.Class,
  CreateView: SymbolKind.Interface,
  CreateFunction: SymbolKind.Function,
  CreateTableFunction: SymbolKind.Function,
  CreateProcedure: SymbolKind.Method,
  CreateConstant: SymbolKind.Constant,
};

class Outliner {
  constructor(
    private readonly text: string,
    private readonly analysis: Analysis,
  ) {}

  statement(node: syntax.Node): DocumentSymbol[] {
    const { file, rendering } = this.analysis;
    if (node.kind === "Declare")
      return node.names.map((name) => this.symbol(name.name, SymbolKind.Variable, name, name));
    const path = findKind(childrenOf(node.kind === "CreateTable" ? node.table : node), "Path");
    const [written, kind] = [path && pathParts(path).join("."), KINDS[node.kind]];
    const verb =
      node.kind === "Query"
        ? "SELECT"
        : (/\w+/.exec(textOf(file.source, node))?.[0].toUpperCase() ?? "Statement");
    const model = node.kind === "Query" && rendering?.output && displayTableName(rendering.output.table);
    const name = (kind && written) || model || [verb, written].join(" ").trim();
    const symbol = this.symbol(
      name,
      kind ?? SymbolKind.Object,
      node,
      path ?? { start: node.start, end: node.start },
    );
    return [{ ...symbol, children: this.within(node) }];
  }

  private within(root: syntax.Node): DocumentSymbol[] {
    const symbols: DocumentSymbol[] = [];
    walk(root, (node) => {
      if (node.kind === "StatementList")
        extend(
          symbols,
          childrenOf(node).flatMap((own) => this.statement(own)),
        );
      else if (node.kind === "Cte")
        symbols.push({
          ...this.symbol(node.name.name, SymbolKind.Struct, node, node.name),
          children: this.within(node.query),
        });
      else if (node.kind === "ColumnDefinition")
        symbols.push(
          this.column(node.name.name, node.type && this.analysis.resolutions.types.get(node.type), node.name),
        );
      return node.kind !== "StatementList" && node.kind !== "Cte";
    });
    const as = findKind(childrenOf(root), "AsQuery");
    const query = as?.query ?? root;
    return query.kind === "Query" ? [...symbols, ...this.outputs(query)] : symbols;
  }

  /** A column stands at its name, or at the `*` that gives it. */
  private outputs(query: syntax.Query): DocumentSymbol[] {
    const { queries, selects } = this.analysis.resolutions;
    const first = query.body.kind === "SetOperation" ? query.body.first : query.body;
    const items =
      first.kind === "Select" && query.pipes.length === 0 ? selects.get(first)?.list.items : undefined;
    return (queries.get(query)?.outputs ?? []).flatMap(({ name, column }, index) => {
      const { namedBy } = items?.[index]?.column ?? column;
      const node =
        namedBy && !("id" in namedBy)
          ? namedBy.kind === "Identifier"
            ? namedBy
            : namedBy.syntax
          : undefined;
      return name?.trim()
        ? this.column(name, column.type, node && contains(query, node) ? node : query.body)
        : [];
    });
  }

  private column(name: string, type: Type | undefined, span: Span): DocumentSymbol {
    const detail = type && type.kind !== "UNKNOWN" ? shortTypeName(type) : undefined;
    return { ...this.symbol(name, SymbolKind.Field, span, span), detail };
  }

  /** An editor rejects an empty name, and a selection outside the range, which a loop of a template can give. */
  private symbol(name: string, kind: SymbolKind, whole: Span, selection: Span): DocumentSymbol {
    const [outer, inner] = [originOf(this.analysis, whole), originOf(this.analysis, selection)];
    return {
      name: name.trim() || "?",
      kind,
      range: rangeOf(this.text, outer),
      selectionRange: rangeOf(this.text, contains(outer, inner) ? inner : outer),
    };
  }
}
