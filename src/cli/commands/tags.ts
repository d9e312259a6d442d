import { join } from "node:path";
import { lazy } from "../../base/collections.ts";
import { toDiagnostics } from "../../base/diagnostic.ts";
import { pluralize } from "../../base/spelling.ts";
import { UserError } from "../../base/user-error.ts";
import { DISK, nodeHost } from "../../host/file-system.ts";
import { readSource, replaceFile } from "../../host/files.ts";
import { TagPlanner } from "../../tags/index.ts";
import { tagsOf } from "../../tags/plan.ts";
import { computedValues } from "../../tags/refresh.ts";
import { parseTagState, serializeTagState } from "../../tags/state.ts";
import { parseInstant } from "../../tags/values.ts";
import type { Settings } from "../../workspace/settings.ts";
import { inventoryOf, readTagFiles, rootEnvironment } from "../../workspace/tags.ts";
import { Workspaces } from "../../workspace/workspaces.ts";
import { loadAndReportData } from "../data.ts";
import { CLEAN, FOUND } from "../exit.ts";
import { OmissionReport } from "../omissions.ts";
import { codeFrames } from "../reporters/code-frame.ts";
import { toJson } from "../reporters/findings.ts";
import { tagPlanJson, tagPlanText } from "../reporters/tags.ts";
import { printable, type Terminal } from "../terminal.ts";

interface TagsFlags extends Settings {
  readonly format: "pretty" | "json" | "dataplex" | "catalog";
  readonly prune?: boolean;
  readonly data?: string;
  readonly state?: string;
  readonly updateState?: boolean;
  readonly refreshAll?: boolean;
  readonly now?: string;
}

export async function tagsPlanCommand(folder: string, flags: TagsFlags, terminal: Terminal): Promise<number> {
  const { out, err } = terminal;
  if (flags.updateState && !(flags.state && flags.data))
    throw new UserError("--update-state needs --state FILE and --data FOLDER");
  if (flags.prune && flags.format !== "dataplex") throw new UserError("--prune needs --format dataplex");
  const now = parseInstant(flags.now ?? new Date().toISOString());
  if (!now) throw new UserError(`--now takes a timestamp such as 2031-03-12T09:45:00Z, not ${flags.now}`);
  if (!DISK.kindOf(folder)) throw new UserError(`Cannot read ${folder}: no such file or folder`);
  if (DISK.kindOf(folder) !== "folder")
    throw new UserError(`${folder} is not a folder; to name a tag file, use --tags`);
  const workspace = new Workspaces(nodeHost(flags), flags, [folder]).of(join(folder, "*"));
  if (workspace.tagFiles.length === 0)
    throw new UserError(
      "There are no tag files: list them under tags in zetashift.yaml, or name them with --tags",
    );
  const files = readTagFiles(workspace);
  for (const { path, rules } of files)
    if (!rules)
      err.write(`${printable(path)}: skipped, since it is not a config of static or dynamic tags\n`);

  const data = loadAndReportData(flags.data, rootEnvironment(workspace), terminal);
  const omissions = new OmissionReport(terminal, "inherited tags");
  const planner = new TagPlanner(files, inventoryOf(workspace, omissions, data.environment.catalog), {
    now,
    earlier:
      flags.state !== undefined && DISK.kindOf(flags.state) ? parseTagState(readSource(flags.state)) : [],
    refreshesAll: flags.refreshAll ?? false,
    data,
    hasData: flags.data !== undefined,
  });
  const { plan } = planner;
  if (flags.updateState && flags.state)
    await replaceFile(flags.state, serializeTagState(computedValues(plan.entries)));

  const dataplex = lazy(() => planner.exportToDataplex(flags.prune === true && omissions.status === CLEAN));
  const printers = {
    pretty: () => tagPlanText(plan, out.colors),
    json: () => tagPlanJson(plan),
    dataplex: () => toJson(dataplex().requests),
    catalog: () => toJson(planner.exportToDataCatalog()),
  };
  out.write(printers[flags.format]());

  const findings = files.flatMap((file) => {
    const [{ text }, own] = [file.strings, planner.findingsIn(file)];
    err.write(codeFrames(file.path, text, toDiagnostics(text, own), err.colors));
    return own;
  });
  const failsToPrune = flags.prune === true && !dataplex().prunes;
  if (failsToPrune)
    err.write(
      "No aspect is deleted: --prune needs a plan without findings, skipped SQL or values that were never computed.\n",
    );
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const due = plan.entries.filter(({ isDue }) => isDue).length;
  err.write(
    `${pluralize(tagsOf(plan.entries).length, "tag")}: ${pluralize(errors, "error")}, ${pluralize(findings.length - errors, "warning")}${due > 0 ? `, ${pluralize(due, "value")} due` : ""}.\n`,
  );
  return Math.max(omissions.status, errors > 0 || failsToPrune ? FOUND : CLEAN);
}
