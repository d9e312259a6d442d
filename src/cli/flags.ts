import { Command, InvalidArgumentError, Option } from "commander";
import { KEYWORD_CASES } from "../emit/googlesql/style.ts";
import { DIALECTS } from "../functions/engines.ts";

export const PATHS = 'files, folders or globs, or "-" for standard input (default: this folder)';

export function addFileFlags(command: Command): Command {
  return command
    .argument("[paths...]", PATHS)
    .option("--changed-since <ref>", "only the files that differ from where this branch left the git ref")
    .addOption(shardOption());
}

export function shardOption(): Option {
  return new Option("--shard <i/n>", "only the ith of n equal shares of the files").argParser(shard);
}

export function addThreadFlags(command: Command): Command {
  return addFileFlags(command).addOption(jobsOption());
}

export function jobsOption(): Option {
  return new Option("--jobs <count>", "threads to use (default: chosen by the amount of work)").argParser(
    wholeNumber,
  );
}

export function addConfigFlags(command: Command): Command {
  return command
    .option("--config <file>", "the config file (default: the nearest zetashift.yaml)")
    .option("--no-cache", "neither read nor write the cache");
}

export function addAnalysisFlags(command: Command): Command {
  return addConfigFlags(command)
    .addOption(
      new Option("--dialect <dialect>", "what the SQL is checked against, googlesql by default").choices(
        DIALECTS,
      ),
    )
    .option("--schema <path>", "a file, folder or glob of schemas; may be repeated", collect);
}

export function addTagFlags(command: Command): Command {
  return command.option("--tags <path>", "a file, folder or glob of tag files; may be repeated", collect);
}

export function addLayoutFlags(command: Command): Command {
  return command
    .option("--line-width <columns>", "where lines break (default: 80)", wholeNumber)
    .option("--indent <spaces>", "spaces for each level (default: 2)", wholeNumber);
}

export function addStyleFlags(command: Command): Command {
  return addLayoutFlags(command).addOption(
    new Option("--keyword-case <case>", "for formatted text, upper by default").choices(KEYWORD_CASES),
  );
}

export function formatOption(...others: string[]): Option {
  return new Option("--format <format>", "how to print the results")
    .choices(["pretty", ...others])
    .default("pretty");
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function commaList(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(",")];
}

export function wholeNumber(value: string): number {
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError("It must be a whole number above 0.");
  return Number(value);
}

export function count(value: string): number {
  if (!/^\d{1,9}$/.test(value)) throw new InvalidArgumentError("It must be 0 or a whole number above it.");
  return Number(value);
}

function shard(value: string): [index: number, count: number] {
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(value) ? value.split("/").map(Number) : [];
  if (index < 1 || index > count)
    throw new InvalidArgumentError("It must be like 2/4, with the first number from 1 to the second.");
  return [index, count];
}
