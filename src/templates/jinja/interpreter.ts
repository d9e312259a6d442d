// An interpreter of Jinja that evaluates partially: it computes what can be computed offline, and prints a hole for the rest.
// It is the sandbox too. A template sees only its `JinjaContext`, and a tag that fails or exceeds a limit becomes a hole.

import type { Span } from "../../base/span.ts";
import { pluralize } from "../../base/spelling.ts";
import { isStackOverflow } from "../../syntax/limits.ts";
import { holeText, LOOP_END, LOOP_START } from "../holes.ts";
import { type Body, type For, type MacroDefinition, type Statement, type Target, targetsOf } from "./ast.ts";
import { iterate, iterateLazily, orUnknown, toText, unknownIn, wrongType } from "./conversions.ts";
import { checkSize, JinjaError, LimitError } from "./errors.ts";
import { applyFilter, evaluate, evaluateCall, evaluateValue } from "./evaluate.ts";
import { Module, withoutFinalLineEnd, withOverrides } from "./files.ts";
import { NativeFunction } from "./functions.ts";
import { LoopState } from "./loops.ts";
import { Macro, Return } from "./macros.ts";
import { getAttribute } from "./members.ts";
import type { Run } from "./run.ts";
import { type Override, Scope } from "./scope.ts";
import {
  Markup,
  Namespace,
  type Piece,
  type Result,
  toValue,
  Undefined,
  Unknown,
  type Value,
} from "./values.ts";

/** A tag of the user's file that has become a hole. */
export interface Failure {
  readonly span: Span;
  readonly reason: string;
  /** Jinja itself would fail here. Otherwise the tag has run past a bound, or names a file that we do not find. */
  readonly isError: boolean;
}

class Output {
  readonly pieces: Piece[] = [];
  private length = 0;

  add(piece: Piece): void {
    checkSize((this.length += piece.text.length));
    this.pieces.push(piece);
  }

  truncate(count: number): void {
    for (const { text } of this.pieces.splice(count)) this.length -= text.length;
  }
}

/** Throwing an error takes as long as so many steps. */
const FAILURE_STEPS = 100;
const FILE_STEPS = 500;

type Jump = "Break" | "Continue" | undefined;

export class Interpreter {
  readonly failures: Failure[] = [];
  /** The statements of the user's file that have been run, by their starts. */
  readonly visited = new Set<number>();
  /** How many loops and calls are running. A tag within one is not given up alone over a bound: the next round would hit it again. */
  private repeats = 0;
  /** How many macros are running, for a `return` to end. */
  private macroDepth = 0;

  constructor(readonly run: Run) {}

  /** The output of some statements. */
  capture(body: Body, scope: Scope): Markup {
    const output = new Output();
    this.execute(body, scope, output);
    return new Markup(output.pieces);
  }

  /** A macro whose free names are those of the scope. */
  macro(definition: MacroDefinition, scope: Scope, name = definition.name): Macro {
    // The body of a call block, and a macro in the user's file, stay the user's text.
    const owner = scope.owner === undefined || definition.name === "caller" ? scope.owner : name;
    return new Macro(definition, new Scope(scope.template, owner, scope), this.run, (inner) => {
      const depth = Number(definition.name !== "caller");
      this.macroDepth += depth;
      try {
        return this.repeating(() => this.capture(definition.body, inner));
      } finally {
        this.macroDepth -= depth;
      }
    });
  }

  private repeating<T>(work: () => T): T {
    this.repeats++;
    try {
      return work();
    } finally {
      this.repeats--;
    }
  }

  private execute(body: Body, scope: Scope, output: Output): Jump {
    for (const statement of body) {
      const jump =
        scope.owner === undefined
          ? this.guarded(statement, scope, output)
          : this.step(statement, scope, output);
      if (jump) return jump;
    }
    return undefined;
  }

  /** Runs a statement of the user's file. If it fails, its output is a hole and what it sets or has changed is unknown. */
  private guarded(statement: Statement, scope: Scope, output: Output): Jump {
    const [mark, changeMark] = [output.pieces.length, this.run.markChanges()];
    const { span } = statement;
    this.visited.add(span.start);
    this.run.site = span;
    try {
      return this.step(statement, scope, output);
    } catch (error) {
      if (error instanceof Return && this.macroDepth > 0) throw error;
      const isLimit = error instanceof LimitError || isStackOverflow(error);
      if (isLimit ? this.repeats > 0 : !(error instanceof JinjaError)) throw error;
      const reason =
        error instanceof JinjaError || error instanceof LimitError ? error.message : "it nests too deeply";
      const unknown = new Unknown({ kind: isLimit ? "limit" : "error", subject: reason });
      this.failures.push({ span, reason, isError: !isLimit });
      if (isLimit) this.run.refill();
      else if (this.repeats > 0) this.run.spend(FAILURE_STEPS);
      output.truncate(mark);
      for (const target of targetsOf(statement))
        if (target.kind === "Name") scope.variables.set(target.name, unknown);
        else {
          const namespace = scope.find(target.namespace);
          if (namespace instanceof Namespace) namespace.members.set(target.name, unknown);
        }
      this.run.taintChanges(changeMark, unknown);
      const isSilent =
        statement.kind === "Capture"
          ? statement.target !== undefined
          : ["Do", "Set", "Import"].includes(statement.kind);
      if (!isSilent) output.pieces.push({ text: holeText(unknown.cause), origin: span, isLiteral: false });
      return undefined;
    }
  }

  private step(statement: Statement, scope: Scope, output: Output): Jump {
    const { run } = this;
    const print = (result: Result): undefined => this.print(result, statement.span, scope, output);
    if (this.repeats > 0) run.spend(1);
    switch (statement.kind) {
      case "Text":
        // Text at the top of a file is free, so that it is kept when the steps have run out.
        if (this.repeats > 0) run.charge(statement.text);
        return void output.add(pieceAt(statement.text, statement.span, scope, true));
      case "Print":
        return print(evaluate(statement.value, scope, run));
      case "Do":
        return void evaluate(statement.value, scope, run);
      case "If": {
        const branch = statement.branches.find(({ condition }) =>
          run.decide(evaluateValue(condition, scope, run)),
        );
        return this.execute(branch?.body ?? statement.otherwise, scope, output);
      }
      case "For":
        return this.loop(statement, evaluateValue(statement.items, scope, run), 0, scope, output);
      case "Break":
      case "Continue":
        if (!statement.isInLoop) throw new JinjaError(`${statement.kind.toLowerCase()} is outside a loop`);
        return statement.kind;
      case "Set":
        return this.assign(statement.target, evaluate(statement.value, scope, run), scope);
      case "Capture": {
        const captured = new Output();
        const jump = this.execute(statement.body, scope.child(), captured);
        if (jump) return jump;
        const result = statement.filters.reduce<Result>(
          (operand, filter) => applyFilter("Filter", filter, toValue(operand), scope, run),
          new Markup(captured.pieces),
        );
        return statement.target ? this.assign(statement.target, result, scope) : print(result);
      }
      case "Macro":
        return void scope.variables.set(statement.macro.name, this.macro(statement.macro, scope));
      case "CallBlock":
        return print(evaluateCall(statement.call, scope, run, this.macro(statement.caller, scope)));
      case "Scope": {
        const inner = scope.child();
        for (const [target, value] of statement.bindings)
          this.assign(target, evaluate(value, scope, run), inner);
        return this.execute(statement.body, inner, output);
      }
      case "Include": {
        const file = this.openFile(statement, scope, statement.hasContext);
        if (!(file instanceof Unknown)) return print(this.runFile(file));
        return print(statement.ignoresMissing && !run.decide(file) ? "" : file);
      }
      case "Import": {
        const file = this.openFile(statement, scope, statement.hasContext);
        const module = file instanceof Unknown ? file : new Module(file, this.runFile(file));
        if (statement.alias) scope.variables.set(statement.alias, module);
        for (const [name, alias] of statement.names)
          scope.variables.set(
            alias,
            module instanceof Unknown ? module.derive(name) : getAttribute(module, name),
          );
        return undefined;
      }
      case "Extends": {
        const base = this.openFile(statement, scope, true);
        if (base instanceof Unknown) return print(base);
        base.overrides = withOverrides(scope, statement.body);
        // Outside its blocks, a template that extends another prints nothing.
        this.capture(
          statement.body.filter(({ kind }) => kind !== "Overridable"),
          scope,
        );
        return print(this.runFile(base));
      }
      case "Overridable":
        return print(
          this.renderBlock(
            [...(scope.overrides?.get(statement.name) ?? []), { body: statement.body, scope }],
            scope,
          ),
        );
      case "Block":
        return undefined;
    }
  }

  private print(result: Result, tag: Span, scope: Scope, output: Output): undefined {
    const own = pieceAt(result instanceof Markup ? "" : this.run.charge(toText(result)), tag, scope, false);
    if (!(result instanceof Markup)) return void output.add(own);
    this.run.spend(result.pieces.length / 4);
    for (const piece of result.pieces) {
      // A place in a built-in macro means little to the user, so that of the macro that called it wins.
      const via = piece.via?.file ? piece.via : (own.via ?? piece.via);
      output.add(piece.origin ? piece : { text: piece.text, origin: own.origin, isLiteral: false, via });
    }
    return undefined;
  }

  private assign(target: Target, result: Result, scope: Scope): undefined {
    if (target.kind === "Name") return void scope.variables.set(target.name, result);
    if (target.kind === "Attribute") {
      const namespace = toValue(scope.find(target.namespace) ?? new Undefined(target.namespace));
      if (namespace instanceof Unknown) return undefined;
      if (!(namespace instanceof Namespace)) throw wrongType(namespace, "a namespace");
      this.run.noteChange(namespace);
      return void namespace.members.set(target.name, result);
    }
    const unknown = unknownIn(toValue(result));
    const items = unknown
      ? target.items.map((_, index) => unknown.derive(`item ${index}`))
      : iterate(toValue(result));
    if (items.length !== target.items.length)
      throw new JinjaError(
        `expected ${pluralize(target.items.length, "value")} to unpack, not ${items.length}`,
      );
    for (const [index, item] of target.items.entries()) this.assign(item, items[index] ?? null, scope);
    return undefined;
  }

  private loop(node: For & { span: Span }, list: Value, depth: number, scope: Scope, output: Output): Jump {
    const { run } = this;
    const scopeOf = (item: Value): Scope => {
      const inner = scope.child();
      this.assign(node.target, item, inner);
      return inner;
    };
    const recurse = (items: Value): Markup => {
      if (!node.isRecursive) throw new JinjaError("the loop is not marked as recursive");
      const inner = new Output();
      run.nested(() => this.loop(node, items, depth + 1, scope, inner));
      return new Markup(inner.pieces);
    };
    /** Tells whether a round has reached the end of the body. Jinja runs the `else` part if none has. */
    const runRounds = (state: LoopState, into: Output): boolean => {
      let hasCompleted = false;
      for (let item = state.advance(); item !== undefined; item = state.advance()) {
        const inner = scopeOf(item);
        inner.variables.set("loop", state);
        const jump = this.repeating(() => this.execute(node.body, inner, into));
        if (jump === "Break") break;
        hasCompleted ||= jump === undefined;
      }
      return hasCompleted;
    };
    const next = orUnknown(() => iterateLazily(list));
    if (next instanceof Unknown) {
      if (run.assumesEmpty(next)) return this.execute(node.otherwise, scope.child(), output);
      const round = new Output();
      const state = new LoopState(iterateLazily([next.derive("item")]), depth, () => next, next);
      run.speculate(next, () => runRounds(state, round));
      const printed = new Markup(round.pieces);
      for (const part of printed.text.trim() ? [LOOP_START, printed, LOOP_END] : [printed])
        this.print(part, node.span, scope, output);
      return undefined;
    }
    const fetch = (): Value | undefined => {
      for (;;) {
        run.spend(1);
        const item = next();
        if (item === undefined || !node.filter || run.decide(evaluateValue(node.filter, scopeOf(item), run)))
          return item;
      }
    };
    return runRounds(new LoopState(fetch, depth, recurse), output)
      ? undefined
      : this.execute(node.otherwise, scope.child(), output);
  }

  /** Renders the first of a block's definitions. Its `super()` renders the next. */
  private renderBlock([first, ...rest]: readonly Override[], place: Scope): Markup {
    if (!first) throw new JinjaError("the block overrides no other");
    const scope = new Scope(first.scope.template, first.scope.owner, place);
    scope.variables.set("super", new NativeFunction(() => this.renderBlock(rest, place)));
    return this.run.nested(() => this.capture(first.body, scope));
  }

  /** The scope in which to run the first of the named files that is found. */
  private openFile(
    node: Extract<Statement, { kind: "Include" | "Import" | "Extends" }>,
    scope: Scope,
    hasContext: boolean,
  ): Scope | Unknown {
    const { run } = this;
    const named = evaluateValue(node.template, scope, run);
    for (const name of Array.isArray(named) ? named : [named]) {
      const unknown = unknownIn(name);
      if (unknown) return unknown;
      run.spend(FILE_STEPS);
      const template = run.context.load?.(toText(name), scope.template);
      if (template) return new Scope(template, toText(name), hasContext ? scope : undefined);
    }
    const subject = toText(named).slice(0, 200);
    if (node.kind !== "Include" || !node.ignoresMissing)
      this.failures.push({
        span: run.site,
        reason: `the repository has no template ${subject}`,
        isError: false,
      });
    return new Unknown({ kind: "macro", subject });
  }

  private runFile(scope: Scope): Markup {
    const body = withoutFinalLineEnd(scope.template.body);
    return this.run.nested(() => this.repeating(() => this.capture(body, scope)));
  }
}

function pieceAt(text: string, span: Span, { owner, template }: Scope, isLiteral: boolean): Piece {
  return owner === undefined
    ? { text, origin: span, isLiteral }
    : {
        text,
        origin: undefined,
        isLiteral: false,
        via: { name: owner, file: template.file, offset: span.start, isLiteral },
      };
}
