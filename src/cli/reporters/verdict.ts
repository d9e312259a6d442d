import { explainVerdict } from "../../verify/explanation.ts";
import type { Verdict } from "../../verify/verdict.ts";
import { type Colors, printable } from "../terminal.ts";

export function describeVerdict(verdict: Verdict, colors: Colors): string {
  const paint = { agree: colors.green, differ: colors.red, unverified: colors.yellow }[verdict.verdict];
  const example =
    verdict.verdict === "differ" && verdict.counterexample ? `\n\n${verdict.counterexample}\n` : "";
  return `${paint(verdict.verdict)}: ${printable(explainVerdict(verdict) + example)}\n`;
}

export const EVIDENCE_NOTE = "Agreement on generated data is evidence, not proof.";
