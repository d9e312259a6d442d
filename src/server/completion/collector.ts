import type { QueryContext } from "../../analyze/context.ts";
import type { CallArgument } from "../../analyze/expressions/arguments.ts";
import type { Probe, TableContext } from "../../analyze/probe.ts";
import type { Scope } from "../../analyze/scope.ts";
import type { Session } from "../../analyze/session.ts";
import { type NameDefaults, splitName } from "../../catalog/catalog.ts";
import type { Routine } from "../../catalog/routine.ts";
import type { FunctionDefinition } from "../../functions/definition.ts";
import { parametersOf } from "../../functions/overloads.ts";
import { anyArgument, matchPartially, signaturesIn } from "../../functions/partial-calls.ts";
import { quoteName } from "../../syntax/escapes.ts";
import { sameName } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import type { Field, Type } from "../../types/type.ts";
import type { Candidate } from "./candidate.ts";
import {
  builtInCandidates,
  type PartialName,
  routineCandidates,
  tableCandidates,
  typeCandidates,
} from "./catalog.ts";
import { PLACEHOLDER } from "./cursor.ts";
import { cteCandidates, fieldCandidates, nameCandidates, scopeCandidates } from "./scopes.ts";

/** What the analyzer looked for at the placeholder. */
export interface Expectation {
  /** A `name` is one of a list such as that of EXCEPT, and only its candidates may stand for a `word` of a call. */
  readonly kind: "name" | "word" | "table" | "other";
  readonly candidates: readonly Candidate[];
  /** For a value, the functions that may follow a qualifier. */
  readonly functions?: (qualifier: readonly string[]) => Candidate[];
}

/** Gathers the candidates that the analyzer shows. A name may be resolved several times, and the first counts. */
export class Collector implements Probe {
  readonly placeholder = PLACEHOLDER;
  expectation: Expectation | undefined;
  /** What the call around the placeholder takes besides values. */
  extras: readonly Candidate[] = [];

  constructor(
    private readonly defaults: NameDefaults,
    private readonly accepts: PartialName["accepts"],
  ) {}

  expectValue(node: syntax.Identifier, { scope, session }: QueryContext): void {
    this.expectation ??= this.value(scopeCandidates(scope, node, session), session);
  }

  expectName(node: syntax.Identifier, ...scopes: readonly (Scope | undefined)[]): void {
    const lists = scopes.map((scope) => scopeCandidates(scope, node));
    // A table without a schema may have any column.
    const closed = lists
      .filter((_, index) => !scopes[index]?.unknowns.length)
      .map((list) => new Set(list.map(keyOf)));
    const candidates = lists.flat().filter((candidate) => closed.every((keys) => keys.has(keyOf(candidate))));
    this.expectation ??= { kind: "name", candidates };
  }

  expectColumn(columns: readonly Field[]): void {
    this.expectation ??= { kind: "name", candidates: nameCandidates("column", columns) };
  }

  expectField(base: Type, session: Session): void {
    this.expectation ??= this.value(fieldCandidates(base), session);
  }

  expectTable(name: readonly string[], node: syntax.Node, { session, scope, ctes }: TableContext): void {
    if (this.expectation) return;
    const partial = this.partialName(name);
    const local = [
      ...cteCandidates(ctes, node, session),
      // The path to an array starts with a table's alias.
      ...scopeCandidates(scope, node).flatMap((own): Candidate[] =>
        own.kind === "alias" ? [{ ...own, kind: "cte" }] : [],
      ),
    ];
    const candidates = [
      ...(partial.qualifier.length === 0 ? local : []),
      ...tableCandidates(partial, session, this.defaults),
      ...routineCandidates(["table"], partial, session, this.defaults),
    ];
    this.expectation = { kind: "table", candidates };
  }

  expectRoutine(role: Routine["role"], name: readonly string[], session: Session): void {
    if (this.expectation) return;
    const partial = this.partialName(name);
    const candidates =
      role === "scalar"
        ? this.functions(partial, session)
        : routineCandidates([role], partial, session, this.defaults);
    this.expectation = { kind: "other", candidates };
  }

  expectWindow(windows: readonly syntax.NamedWindow[]): void {
    const candidates = windows.map(({ name: { name } }): Candidate => ({
      kind: "alias",
      label: name,
      text: quoteName(name),
      detail: "window",
    }));
    this.expectation ??= { kind: "other", candidates };
  }

  expectType({ options }: Session): void {
    this.expectation ??= { kind: "other", candidates: typeCandidates(options.dialect) };
  }

  visitCall(fn: FunctionDefinition, args: readonly CallArgument[], { options }: Session): void {
    const index = args.findIndex(({ syntax: node }) =>
      isPlaceholder(node.kind === "IntervalExpression" ? node.unit : node),
    );
    const own = args[index];
    if (!own || this.expectation?.kind === "word") return;
    const signatures = signaturesIn(fn, options.dialect);
    const fitting = matchPartially(
      signatures,
      args.map((arg) => (arg === own ? anyArgument(arg.name) : arg)),
    );
    const matches =
      fitting.length > 0
        ? fitting
        : matchPartially(
            signatures,
            args.map(({ name }) => anyArgument(name)),
          );
    const form = own.syntax.kind === "IntervalExpression" ? "STEP" : "WORD";
    const choices = matches.map(({ parameters }) => {
      const type = parameters[index]?.type;
      return (type?.kind === "STEP" || type?.kind === "WORD") && type.kind === form ? type.words : [];
    });
    const words = choices.flat().map((label): Candidate => ({ kind: "word", label }));
    if (words.length > 0 && choices.every(({ length }) => length > 0))
      this.expectation = { kind: "word", candidates: words };
    else if (own.name === undefined) {
      const names = (matches.length > 0 ? matches.map(({ signature }) => signature) : signatures)
        .flatMap(parametersOf)
        .flatMap(({ name }) =>
          name === undefined || args.some((arg) => sameName(arg.name, name)) ? [] : name,
        );
      this.extras = [
        ...words,
        ...names.map((name): Candidate => ({
          kind: "argument",
          label: `${name} =>`,
          text: `${quoteName(name)} => `,
        })),
      ];
      if (args[index - 1]?.name !== undefined) this.expectation = { kind: "word", candidates: this.extras };
    }
  }

  private value(candidates: readonly Candidate[], session: Session): Expectation {
    return {
      kind: "other",
      candidates,
      functions: (qualifier) => this.functions({ qualifier, accepts: this.accepts }, session),
    };
  }

  private functions(name: PartialName, session: Session): Candidate[] {
    return [
      ...routineCandidates(["scalar", "aggregate"], name, session, this.defaults),
      ...builtInCandidates(name, session.options.dialect),
    ];
  }

  private partialName(name: readonly string[]): PartialName {
    const parts = splitName(name);
    return {
      qualifier: parts.slice(
        0,
        parts.findIndex((part) => part.includes(PLACEHOLDER)),
      ),
      accepts: this.accepts,
    };
  }
}

function keyOf({ label }: Candidate): string {
  return label.toLowerCase();
}

function isPlaceholder(node: syntax.Node): boolean {
  return node.kind === "Identifier" && node.name === PLACEHOLDER;
}
