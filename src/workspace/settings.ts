import type { FormatOptions } from "../api/format.ts";
import type { Options } from "../api/options.ts";
import type { NameDefaults } from "../catalog/catalog.ts";
import type { Levels } from "../lint/runner.ts";
import type { SourceLanguage } from "../syntax/recovery/legacy.ts";
import type { Target } from "../transform/target.ts";
import type { Config } from "./config/index.ts";

/** The settings from the command line, which win over the config. */
export interface Settings extends Omit<Options, "schema">, FormatOptions {
  /** Files, folders and globs. */
  readonly schema?: readonly string[] | undefined;
  readonly tags?: readonly string[] | undefined;
  readonly config?: string | undefined;
  readonly cache?: boolean | undefined;
  readonly target?: Target | undefined;
  readonly from?: SourceLanguage | undefined;
}

/** The settings that apply to one file. */
export interface FileSettings extends Omit<Settings, "schema" | "tags" | "config">, NameDefaults {
  readonly rules: Levels;
  readonly render: boolean;
}

/** The files that the flags and the config name. */
export interface ConfiguredFiles {
  readonly schemas: readonly string[];
  readonly tags: readonly string[];
}

/** A config, or one of its overrides. */
type Layer = Omit<NonNullable<Config["overrides"]>[number], "files">;

/** Each layer wins over those before it, and the flags over all. */
export function mergeSettings(layers: readonly [Config, ...Layer[]], flags: Settings): FileSettings {
  const last = <K extends keyof Layer>(key: K): Layer[K] | undefined =>
    layers.findLast((layer) => layer[key] !== undefined)?.[key];
  const format = layers.reduce<FormatOptions>((merged, layer) => ({ ...merged, ...layer.format }), {});
  const from = flags.from ?? last("from");
  return {
    from: from === "googlesql" ? undefined : from,
    dialect: flags.dialect ?? last("dialect"),
    target: flags.target ?? last("target"),
    strict: flags.strict ?? last("strict"),
    timeZone: flags.timeZone ?? layers[0].timeZone,
    render: last("render") ?? true,
    params: flags.params,
    project: last("project"),
    dataset: last("dataset"),
    rules: layers.reduce<Levels>((merged, layer) => ({ ...merged, ...layer.rules }), {}),
    lineWidth: flags.lineWidth ?? format.lineWidth,
    indent: flags.indent ?? format.indent,
    keywordCase: flags.keywordCase ?? format.keywordCase,
  };
}
