// Takes the steps of a compilation, and judges their results: which failures Dataform would have too, and what depends on the time.

import type { Cause } from "../../base/cause.ts";
import { getOrCompute } from "../../base/collections.ts";
import type { Engine } from "../../sandbox/engine.ts";
import { limitOfMessage } from "../../sandbox/index.ts";
import { holeText } from "../holes.ts";
import { CLOCK, INSTANTS, pairActions, sharedConfig, sharedText } from "./clock.ts";
import type { DataformProject } from "./project.ts";
import type { Exception, Export, Request } from "./protocol.ts";
import { resolveTooEarly, Runner, type RunResult } from "./runner.ts";

const MAX_MESSAGE_LENGTH = 300;

export interface Failure {
  readonly message: string;
  readonly stack: string;
  /** The cause of the hole that it leaves. */
  readonly cause: Cause;
  /** Dataform would fail too. */
  readonly isCertain: boolean;
}

export interface StepResult extends Omit<RunResult, "exception" | "isUncertain"> {
  readonly failure?: Failure | undefined;
  /** At another time, the step would refer to other actions. */
  readonly hasVaryingReferences?: boolean;
}

export class Session {
  /** The first reason for which the project may have actions or globals that are not known. */
  gap: Cause | undefined;
  /** The first unknown value that each file used as it loaded. The includes share the path "". */
  private readonly unknownsAtLoad = new Map<string, Cause>();
  private readonly main: Runner;
  /** Takes each step too, at another time, once the project has read the clock. */
  private twin: Runner | undefined;
  /** The twin's index of each action, if the actions were listed after the clock was read. */
  private twinActions: readonly (number | undefined)[] | undefined;

  /** If `now` is given, the clock says that, and is no unknown. */
  constructor(
    engine: Engine,
    project: DataformProject,
    private readonly now?: number,
  ) {
    this.main = new Runner(engine, project, now ?? INSTANTS[0]);
  }

  get hasReadClock(): boolean {
    return this.main.hasReadClock || this.twin !== undefined;
  }

  run(request: Request, resolve = resolveTooEarly): StepResult {
    const references: [json: string, sql: string][] = [];
    const result = this.main.run(request, (reference) => {
      const sql = resolve(reference);
      references.push([JSON.stringify(reference), sql]);
      return sql;
    });
    if (this.main.hasReadClock && this.now === undefined) this.twin ??= this.main.fork(INSTANTS[1]);
    this.main.commit(request, result);
    const failure =
      result.exception &&
      this.classify(result.exception, result.isUncertain !== false || this.twin !== undefined);
    if (request.step === "load") this.gap ??= result.absentModules[0] ?? failure?.cause;
    const { usedUnknown } = result;
    if (request.step === "load" && usedUnknown)
      getOrCompute(this.unknownsAtLoad, request.name === undefined ? request.path : "", () => usedUnknown);
    return {
      ...(this.twin ? this.compare(this.twin, request, result, references) : result),
      failure,
      usedUnknown,
    };
  }

  /** What an include exports. Asking is no step of the compilation. */
  exportsOf(name: string): readonly Export[] {
    return this.main.run({ step: "listExports", name }, resolveTooEarly).exports ?? [];
  }

  /** An unknown value on which the file, or an include, may have branched as it loaded. */
  unknownAtLoad(path: string): Cause | undefined {
    return this.unknownsAtLoad.get(path) ?? this.unknownsAtLoad.get("");
  }

  /** Takes a step again in the twin, and keeps what the two results share. */
  private compare(
    twin: Runner,
    request: Request,
    result: RunResult,
    references: readonly [string, string][],
  ): StepResult {
    const answers = new Map(references);
    const asked = new Set<string>();
    const own =
      "action" in request && this.twinActions
        ? { ...request, action: this.twinActions[request.action] ?? -1 }
        : request;
    const other = twin.run(own, (reference) => {
      asked.add(JSON.stringify(reference));
      return answers.get(JSON.stringify(reference)) ?? holeText(CLOCK);
    });
    twin.commit(own, other);
    if (result.actions) {
      this.twinActions = pairActions(result.actions, other.actions ?? []);
      if (result.actions.length !== other.actions?.length) this.gap ??= CLOCK;
    }
    return {
      absentModules: result.absentModules,
      hasVaryingReferences: references.some(([json]) => !asked.has(json)),
      config: result.config && sharedConfig(result.config, other.config),
      statements: result.statements?.map((text, index) => sharedText(text, other.statements?.[index])),
      additions: result.additions?.map(({ kind, text }, index) => ({
        kind,
        text: sharedText(text, other.additions?.[index]?.text),
      })),
      actions: result.actions?.map((action, index) => ({
        ...action,
        config: sharedConfig(action.config, other.actions?.[this.twinActions?.[index] ?? -1]?.config),
      })),
    };
  }

  private classify({ message: whole, stack, cause }: Exception, isUncertain: boolean): Failure {
    const limit = limitOfMessage(whole);
    const message = limit?.message ?? whole.slice(0, MAX_MESSAGE_LENGTH).replace(/^(Module)?Error: /, "");
    // Code that has not run might have defined a name, and an unknown value might have avoided any other exception.
    const isInCode =
      /^(Syntax|Module)Error: /.test(whole) && !/at (parse|RegExp|BigInt) \(native\)/.test(stack);
    const isWrongName = /^ReferenceError: |^TypeError: .*not a function$/.test(whole);
    const isCertain = !limit && !cause && (isInCode || (!this.gap && (isWrongName || !isUncertain)));
    return {
      message,
      stack,
      isCertain,
      cause: cause ?? { kind: limit ? "limit" : "error", subject: message },
    };
  }
}
