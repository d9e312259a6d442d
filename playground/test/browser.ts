// Drives the built page in Chromium. Every test also fails on a request, a script's error or a message of the browser.

import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";
import { expect } from "chai";
import { chromium } from "playwright-core";

export const FILE = resolve("build/playground.html");
const NAMES = ["chromium", "chromium-browser", "google-chrome"];

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found =
    process.env.CHROMIUM ??
    NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error("These tests need Chromium: put it on PATH, or set CHROMIUM to its path");
  return found;
}

let browser;
before(async () => {
  browser = await chromium.launch({ executablePath: findChromium() });
});
after(() => browser?.close());

export function fragmentOf(state) {
  const whole = { dialect: "bigquery", output: "findings", schema: "", query: "", revision: "", ...state };
  return `#v1:${deflateSync(JSON.stringify(whole)).toString("base64url")}`;
}

/** Opens the page at a state or a fragment. `use` may take the problems that it expects out of `problems`. */
export async function withPage(start, use, { url = pathToFileURL(FILE).href, initScript, ...options } = {}) {
  const context = await browser.newContext({
    permissions: ["clipboard-read", "clipboard-write"],
    ...options,
  });
  const problems = [];
  context.on("request", (request) => {
    if (request.url() !== url && !/^(blob|data):/.test(request.url()))
      problems.push(`request: ${request.url()}`);
  });
  context.on("weberror", (error) => problems.push(`error: ${error.error().stack}`));
  context.on("console", (message) => problems.push(`console: ${message.text()}`));
  context.setDefaultTimeout(30_000);
  try {
    if (initScript) await context.addInitScript(initScript);
    const page = await context.newPage();
    await page.goto(url + (typeof start === "string" ? start : fragmentOf(start)));
    await use(page, problems);
    expect(problems).to.deep.equal([]);
  } finally {
    await context.close();
  }
}

/** The text of the output pane once it is up to date, after choosing a tab if one is named. */
export async function paneText(page, tab?) {
  if (tab) await page.getByRole("tab", { name: tab }).click();
  return page.locator('#pane[aria-busy="false"]').innerText();
}

export async function textOf(page, input) {
  return page
    .locator(`#${input} .cm-line`)
    .evaluateAll((lines) =>
      lines.map((line) => (line.querySelector(".cm-placeholder") ? "" : line.textContent)).join("\n"),
    );
}

export async function write(page, input, text) {
  await page.locator(`#${input} .cm-content`).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export function press(page, name) {
  return page.getByRole("button", { name }).click();
}

/** The middle of a word's first place in an editor, once the editor's server is ready. */
export async function pointAt(page, input, word) {
  await paneText(page);
  return page.locator(`#${input} .cm-content`).evaluate((content, word) => {
    const walker = content.ownerDocument.createTreeWalker(content, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const start = walker.currentNode.textContent.indexOf(word);
      if (start < 0) continue;
      const range = new Range();
      range.setStart(walker.currentNode, start);
      range.setEnd(walker.currentNode, start + word.length);
      const { x, y, width, height } = range.getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    }
    throw new Error(`The editor has no ${word}`);
  }, word);
}
