import { didYouMean } from "../../base/spelling.ts";
import { UserError } from "../../base/user-error.ts";
import { describeRule } from "../../lint/describe.ts";
import { ALL_RULE_NAMES, CORE_CHECKS } from "../../lint/rule-names.ts";
import { RULES } from "../../lint/rules/index.ts";
import { CLEAN } from "../exit.ts";
import type { Terminal } from "../terminal.ts";

export function ruleCommand(name: string | undefined, { out }: Terminal): number {
  out.write(name === undefined ? listing() : page(name));
  return CLEAN;
}

function listing(): string {
  const width = Math.max(...RULES.map(({ name }) => name.length)) + 2;
  const rules = RULES.map(
    ({ name, level, category }) => `${name.padEnd(width)}${level.padEnd(9)}${category}`,
  );
  const others = Object.keys(CORE_CHECKS).map((name) => `  ${name}`);
  return [...rules, "", "Findings may also have these names:", ...others, ""].join("\n");
}

function page(name: string): string {
  const rule = RULES.find((candidate) => candidate.name === name);
  if (rule) return describeRule(rule);
  const [, meaning] = Object.entries(CORE_CHECKS).find(([check]) => check === name) ?? [];
  if (!meaning) throw new UserError(`There is no rule ${name}${didYouMean(name, ALL_RULE_NAMES)}`);
  return `# ${name}\n\n${meaning}\n`;
}
