import { FILE_HEADERS_ONLY, formatPatch, type StructuredPatch, structuredPatch } from "diff";
import type { Colors } from "../terminal.ts";

/** Finding the shortest patch takes time quadratic in the number of changed lines. */
const MAX_EDITS = 3000;

/** A patch that `git apply` accepts. */
export function unifiedDiff(path: string, before: string, after: string): string {
  if (before === after) return "";
  // Git, too, drops the first slash of an absolute path.
  const name = path.replace(/^\//, "");
  const [from, to] = [`a/${name}`, `b/${name}`];
  const shortest = structuredPatch(from, to, before, after, undefined, undefined, {
    context: 3,
    maxEditLength: MAX_EDITS,
  });
  return formatPatch(shortest ?? wholeFilePatch(from, to, before, after), FILE_HEADERS_ONLY);
}

/** A patch that removes every old line and adds every new one. */
function wholeFilePatch(from: string, to: string, before: string, after: string): StructuredPatch {
  const [removal, addition] = [structuredPatch(from, to, before, ""), structuredPatch(from, to, "", after)];
  const hunks = [...removal.hunks, ...addition.hunks];
  const [oldLines, newLines] = [removal.hunks[0]?.oldLines ?? 0, addition.hunks[0]?.newLines ?? 0];
  const lines = hunks.flatMap((hunk) => hunk.lines);
  return { ...removal, hunks: [{ oldStart: 1, oldLines, newStart: 1, newLines, lines }] };
}

export function colorDiff(diff: string, colors: Colors): string {
  const paints: Record<string, Colors["red"]> = { "+": colors.green, "-": colors.red, "@": colors.cyan };
  return diff
    .split("\n")
    .map((line, index) => (index < 2 && line ? colors.bold : (paints[line.charAt(0)] ?? String))(line))
    .join("\n");
}
