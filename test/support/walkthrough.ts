// Follows a page of the manual as its reader would. A `sh` block has commands that must succeed. A `console` block has commands
// after `$ `, each with its output, in which a line `...` stands for any lines. A `diff` block that starts with `@@ FILE @@` is an edit.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { escapeRegExp } from "../../src/base/regexp.ts";

function stepsOf(markdown) {
  return [...markdown.matchAll(/^```(\w*)\n(.*?)^```$/gms)].flatMap(([, language, body]) => {
    if (language === "sh")
      return body
        .trimEnd()
        .split("\n")
        .map((command) => ({ command }));
    if (language === "console")
      return [...body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, command, output]) => ({
        command,
        output,
      }));
    const [, file] = (language === "diff" && /^@@ (.+) @@\n/.exec(body)) || [];
    const side = (marks) =>
      body
        .split("\n")
        .filter((line) => marks.test(line))
        .map((line) => `${line.slice(1)}\n`)
        .join("");
    return file ? [{ file, before: side(/^[ -]/), after: side(/^[ +]/) }] : [];
  });
}

function matches(shown, actual) {
  const parts = shown.split(/^\.\.\.\n/m).map(escapeRegExp);
  return new RegExp(`^${parts.join("(?:.*\n)*")}$`).test(actual);
}

/** The page's last folder and exit status carry over to the next command, as they do in one shell. */
function run(command, { cwd, status }, env) {
  const script = `trap 'pwd >&3' EXIT; exec 2>&1; (exit ${status}); ${command}`;
  const result = spawnSync("bash", ["-c", script], {
    cwd,
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  return { cwd: result.output[3].trim(), status: result.status, printed: result.stdout.replace(/ +$/gm, "") };
}

/** Gives the commands that it ran. With `UPDATE=1`, it writes each output that has changed into the page. */
export function followPage(page, { cwd, env, skip = [] }) {
  let shell = { cwd, status: 0 };
  const ran = [];
  for (const { command, output, file, before, after } of stepsOf(readFileSync(page, "utf8"))) {
    if (file) {
      const text = readFileSync(join(shell.cwd, file), "utf8");
      expect(text, file).to.include(before);
      writeFileSync(
        join(shell.cwd, file),
        text.replace(before, () => after),
      );
    } else if (!skip.some((text) => command.includes(text))) {
      shell = run(command, shell, env);
      ran.push(command);
      const { status, printed } = shell;
      if (output === undefined) expect(status, `${command}\n${printed}`).to.equal(0);
      else if (matches(output, printed)) continue;
      else if (process.env.UPDATE)
        writeFileSync(
          page,
          readFileSync(page, "utf8").replace(`$ ${command}\n${output}`, () => `$ ${command}\n${printed}`),
        );
      else expect(printed, command).to.equal(output);
    }
  }
  return ran;
}
