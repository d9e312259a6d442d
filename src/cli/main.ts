import { existsSync } from "node:fs";
import { Command, CommanderError, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { TARGET_ENGINES } from "../emit/transpile/engine.ts";
import { SOURCE_LANGUAGES } from "../syntax/recovery/legacy.ts";
import { TARGETS } from "../transform/target.ts";
import { BROKEN, CLEAN, reportFailure } from "./exit.ts";
import {
  addAnalysisFlags,
  addConfigFlags,
  addFileFlags,
  addLayoutFlags,
  addStyleFlags,
  addTagFlags,
  addThreadFlags,
  collect,
  commaList,
  count,
  formatOption,
  jobsOption,
  PATHS,
  shardOption,
  wholeNumber,
} from "./flags.ts";
import { processTerminal, type Terminal } from "./terminal.ts";
// The command line: flags in, reports and an exit status out. Each command has a file in commands/, and none knows SQL.

/** Runs a command line and gives its exit status. Each command's code loads only when it is asked for. */
export async function main(args: readonly string[], terminal: Terminal = processTerminal()): Promise<number> {
  let status = CLEAN;
  const program = new Command("zetashift")
    .description(
      "Check, test, migrate and translate GoogleSQL, the SQL of BigQuery, Spanner and Bigtable, without a warehouse.",
    )
    .version(manifest.version)
    .exitOverride()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({ writeOut: terminal.out.write, writeErr: terminal.err.write });

  program.commandsGroup("Check a repository:");
  program
    .command("init")
    .description("look at this folder and write a zetashift.yaml for it")
    .option("--force", "replace an existing config")
    .action(async (flags) => {
      status = await (await import("./commands/init.ts")).initCommand(flags, terminal);
    });

  addTagFlags(addAnalysisFlags(addThreadFlags(program.command("lint"))))
    .summary("find syntax errors, wrong names and types, and likely bugs")
    .description("report syntax errors, unknown names, type mismatches and likely bugs")
    .option("--fix", "apply the fixes that keep results and comments")
    .addOption(
      new Option("--unsafe-fixes", "also apply the fixes that may change results or comments").implies({
        fix: true,
      }),
    )
    .option("--strict", "the schema is complete: an unknown table or function is an error")
    .option("--coverage", "also say what was not checked, why, and what would help")
    .option("--dependents", "also check the files that depend on these, directly or not")
    .addOption(
      new Option("--staged", "only the files that git has staged, and those that depend on them")
        .implies({ dependents: true })
        .conflicts("changedSince"),
    )
    .addOption(
      new Option(
        "--staged-dependents",
        "for hooks: check the named files, if any, and those that depend on anything staged",
      )
        .implies({ dependents: true })
        .conflicts(["changedSince", "staged"]),
    )
    .option("--baseline <file>", "report only the findings that this file does not list")
    .option("--update-baseline", "record the present findings in the baseline")
    .option("--max-warnings <count>", "exit with 1 if there are more warnings than this", count)
    .addOption(formatOption("json", "github", "gitlab", "sarif", "junit"))
    .action(async (paths, flags) => {
      status = await (await import("./commands/lint.ts")).lintCommand(paths, flags, terminal);
    });

  addStyleFlags(addConfigFlags(addThreadFlags(program.command("format"))))
    .summary("format SQL files")
    .description("format SQL, changing only white space and the case of keywords")
    .option("--write", "change the files instead of printing them")
    .addOption(new Option("--check", "list the files that would change, and exit with 1").conflicts("write"))
    .action(async (paths, flags) => {
      status = await (await import("./commands/format.ts")).formatCommand(paths, flags, terminal);
    });

  program
    .command("rule")
    .description("explain a lint rule, or list them all")
    .argument("[name]", "the rule's name")
    .action(async (name) => {
      status = (await import("./commands/rule.ts")).ruleCommand(name, terminal);
    });

  addAnalysisFlags(addFileFlags(program.command("render")))
    .description("print the SQL that dbt, Dataform and Jinja templates give")
    .option("--all", "also incremental runs, hooks, and each outcome of the unknown conditions")
    .option("--out <folder>", "write the files there instead of printing them")
    .addOption(formatOption("json"))
    .action(async (paths, flags) => {
      status = await (await import("./commands/render.ts")).renderCommand(paths, flags, terminal);
    });

  addTagFlags(
    addAnalysisFlags(
      program.command("tags").description("work out catalog tags from tag files and lineage").command("plan"),
    ),
  )
    .description("check the tag files, and print the tags of every table and column")
    .argument("[folder]", "a folder of the repository", ".")
    .option(
      "--data <folder>",
      "compute the dynamic values that are due from these CSV, JSON, YAML and Parquet files",
    )
    .option("--state <file>", "the dynamic values of earlier runs, and when they were computed")
    .option("--update-state", "write the present values to that file")
    .option("--refresh-all", "count every dynamic value as due")
    .option("--now <timestamp>", "the time by which values are due (default: the clock's)")
    .option("--prune", "make the requests for Dataplex delete the aspects that the plan does not have")
    .addOption(formatOption("json", "dataplex", "catalog"))
    .action(async (folder, flags) => {
      status = await (await import("./commands/tags.ts")).tagsPlanCommand(folder, flags, terminal);
    });

  program.commandsGroup("Review a change:");
  addAnalysisFlags(program.command("verify"))
    .summary("show whether a change alters the results of a query")
    .description("compare the results of two versions of a query, or of all that a branch has changed")
    .usage("[options] <before> <after>\n       zetashift verify [options] --changed-since <ref> [paths...]")
    .argument(
      "[paths...]",
      "the old and the new file; with --changed-since, files, folders or globs (default: this folder)",
    )
    .addOption(
      new Option(
        "--changed-since <ref>",
        "compare each query, view and model with where this branch left the git ref",
      ).conflicts(["data", "emitSql"]),
    )
    .addOption(shardOption())
    .addOption(jobsOption())
    .option("--allow-unverified", "exit with 0 for what could not be verified")
    .option("--data <folder>", "compare on these CSV, JSON, YAML and Parquet files too")
    .option("--param <name=expression>", "a value for @name; may be repeated", collect)
    .option("--emit-sql", "print a query that compares the two in your own warehouse")
    .addOption(formatOption("json", "markdown"))
    .action(async (paths, flags) => {
      status =
        flags.changedSince === undefined
          ? (await import("./commands/verify.ts")).verifyCommand(paths, flags, terminal)
          : await (
              await import("./commands/verify-changes.ts")
            ).verifyChangesCommand(flags.changedSince, paths, flags, terminal);
    });

  addAnalysisFlags(
    program.command("lineage").argument("[paths...]", "files, folders or globs (default: this folder)"),
  )
    .summary("show which tables and columns derive from which")
    .description("show which tables and columns derive from which, and how")
    .option("--upstream <name>", "only what this table or column comes from")
    .addOption(
      new Option("--downstream <name>", "only what comes from this table or column").conflicts("upstream"),
    )
    .option("--tables", "leave the columns out")
    .addOption(formatOption("json", "mermaid", "html"))
    .action(async (paths, flags) => {
      status = await (await import("./commands/lineage.ts")).lineageCommand(paths, flags, terminal);
    });

  program.commandsGroup("Migrate:");
  addStyleFlags(addTagFlags(addAnalysisFlags(addThreadFlags(program.command("migrate")))))
    .summary("rewrite legacy and deprecated SQL, and test each rewrite")
    .description(
      "convert legacy SQL, replace deprecated constructs, rewrite what the target lacks, and test each change",
    )
    .addOption(
      new Option("--from <language>", "read a file as legacy SQL even if it is valid GoogleSQL too").choices(
        SOURCE_LANGUAGES,
      ),
    )
    .addOption(new Option("--target <target>", "what to write for, the dialect by default").choices(TARGETS))
    .option("--write", "change the files instead of printing a diff")
    .addOption(new Option("--check", "exit with 1 if a file would change").conflicts("write"))
    .option("--reformat", "format the whole of each file that changes")
    .option("--require-verified", "leave alone what could not be verified")
    .option("--only <rewrites>", "make only these rewrites, named with commas between", commaList)
    .option("--skip <rewrites>", "leave these rewrites out", commaList)
    .option("--data <folder>", "verify on these CSV, JSON, YAML and Parquet files too")
    .addOption(formatOption("json", "markdown"))
    .action(async (paths, flags) => {
      status = await (await import("./commands/migrate.ts")).migrateCommand(paths, flags, terminal);
    });

  const routines = program
    .command("routines")
    .description("convert between CREATE statements and BigQuery's Routine JSON");
  addConfigFlags(routines.command("export"))
    .description("turn CREATE FUNCTION, TABLE FUNCTION and PROCEDURE into Routine JSON")
    .argument("[paths...]", PATHS)
    .option("--project <id>", "for routines whose names have none")
    .option("--dataset <id>", "for routines whose names have none")
    .option("--qualify", "put the project in front of the routines that a body calls")
    .option("--out <folder>", "write a file for each routine instead of printing an array")
    .action(async (paths, flags) => {
      status = await (await import("./commands/routines.ts")).exportCommand(paths, flags, terminal);
    });
  addConfigFlags(routines.command("import"))
    .description("turn Routine JSON into CREATE statements")
    .argument("[paths...]", PATHS)
    .option("--replace", "write CREATE OR REPLACE")
    .option("--out <folder>", "write a file for each routine instead of printing a script")
    .action(async (paths, flags) => {
      status = await (await import("./commands/routines.ts")).importCommand(paths, flags, terminal);
    });

  program.commandsGroup("Test:");
  addAnalysisFlags(addThreadFlags(program.command("test")))
    .summary("run dbt's, Dataform's and plain SQL tests without a warehouse")
    .description("run the repository's SQL tests with the reference evaluator")
    .addOption(
      new Option("--staged", "only the tests that depend on what git has staged").conflicts("changedSince"),
    )
    .option("--name <text>", "only the tests whose names contain this; may be repeated", collect)
    .option("--now <timestamp>", "what the clock says in every test (default: the start of the run)")
    .option("--fail-on-flaky", "exit with 1 if a test passes only by a choice that SQL leaves open")
    .option("--fail-on-skipped", "exit with 1 if a test cannot be evaluated")
    .option("--max-rows <number>", "skip a test that handles more rows (default: 2000000)", wholeNumber)
    .option("--timeout <seconds>", "skip a test that takes longer (default: 10)", wholeNumber)
    .option("--junit <file>", "also write a JUnit report to this file")
    .addOption(formatOption("json", "junit", "github"))
    .action(async (paths, flags) => {
      status = await (await import("./commands/test.ts")).testCommand(paths, flags, terminal);
    });

  addAnalysisFlags(program.command("run"))
    .summary("run a script on local data files")
    .description("run a script with the reference evaluator, and print its last query's result")
    .argument("<file>", 'the script, or "-" for standard input')
    .option("--data <folder>", "CSV, JSON, YAML and Parquet files, each a table named after it")
    .option("--param <name=expression>", "a value for @name; may be repeated", collect)
    .option("--time-zone <zone>", "for timestamps that name none (default: UTC)")
    .option("--seed <number>", "settles what SQL leaves open, such as the order of rows (default: 0)", count)
    .option("--max-rows <number>", "stop after handling so many rows (default: 20000000)", wholeNumber)
    .option("--timeout <seconds>", "stop after so long (default: 60)", wholeNumber)
    .addOption(formatOption("json", "csv"))
    .action(async (file, flags) => {
      status = (await import("./commands/run.ts")).runCommand(file, flags, terminal);
    });

  program.commandsGroup("Translate:");
  addLayoutFlags(addAnalysisFlags(addFileFlags(program.command("transpile"))))
    .summary("translate to DuckDB or PostgreSQL")
    .description("translate to DuckDB or PostgreSQL with the same meaning, or say why not")
    .addOption(
      new Option("--to <engine>", "what to translate to").choices(TARGET_ENGINES).makeOptionMandatory(),
    )
    .option("--out <folder>", "write the files there instead of printing them")
    .option("--strict", "the schema is complete: infer none, and refuse a table that has none")
    .option("--inline-helpers", "write long emulations in place, and create no macro or function for them")
    .option("--verify", "run each translation on the engine, and compare it with the evaluator")
    .option("--param <name=expression>", "a value for @name; may be repeated", collect)
    .option("--time-zone <zone>", "for timestamps that name none (default: UTC)")
    .addOption(formatOption("json"))
    .action(async (paths, flags) => {
      status = await (await import("./commands/transpile.ts")).transpileCommand(paths, flags, terminal);
    });

  program.commandsGroup("Set up an editor:");
  addAnalysisFlags(program.command("lsp"))
    .summary("start the language server")
    .description("serve an editor: findings, completion, hover, navigation, rename, fixes and formatting")
    .option("--stdio", "talk over standard input and output, as is the default")
    // Some editors pass this, and the protocol's library reads it.
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(async (flags) => {
      (await import("./commands/lsp.ts")).lspCommand(flags);
    });

  program
    .commandsGroup("Get help:")
    .helpCommand("help [command]", "list the flags of a command")
    .addHelpText("after", "\nTo start, run `zetashift init` and then `zetashift lint` in your repository.");

  try {
    await program.parseAsync(args.map(asPathIfFile), { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? CLEAN : BROKEN;
    reportFailure(error, terminal);
    return BROKEN;
  }
}

/** Hooks pass file names as they are, and one such as `-d.sql` would be taken for flags. */
function asPathIfFile(arg: string): string {
  return /^-.*\./s.test(arg) && existsSync(arg) ? `./${arg}` : arg;
}
