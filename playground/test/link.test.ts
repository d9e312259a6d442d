import { randomBytes } from "node:crypto";
import { expect } from "chai";
import { EXAMPLES } from "../page/examples.ts";
import { fragmentOf, paneText, press, textOf, withPage, write } from "./browser.ts";

describe("the playground's link", () => {
  it("holds the three texts, the dialect and the tab", () =>
    withPage("", async (page) => {
      const texts = {
        schema: "CREATE TABLE t (é INT64)",
        query: "SELECT '😀 #%&+'\n\t-- ü",
        revision: "SELECT 2",
      };
      for (const [input, text] of Object.entries(texts)) await write(page, input, text);
      await page.getByLabel("Dialect").selectOption("Bigtable");
      await paneText(page, "DuckDB");
      await press(page, "Copy link");
      await page.getByRole("button", { name: "Copied" }).waitFor();
      const other = await page.context().newPage();
      await other.goto(await page.evaluate("navigator.clipboard.readText()"));
      await paneText(other);
      for (const [input, text] of Object.entries(texts)) expect(await textOf(other, input)).to.equal(text);
      expect(await other.getByLabel("Dialect").inputValue()).to.equal("bigtable");
      expect(await other.getByRole("tab", { selected: true }).innerText()).to.equal("DuckDB");
    }));

  it("keeps the text through an example, Back and a reload", () =>
    withPage("", async (page) => {
      await write(page, "query", "SELECT 'mine'");
      await press(page, EXAMPLES[2].title);
      expect(await textOf(page, "query")).to.equal(EXAMPLES[2].state.query);
      await page.goBack();
      await page.locator("#query").getByText("'mine'").waitFor();
      await page.reload();
      await paneText(page);
      expect(await textOf(page, "query")).to.equal("SELECT 'mine'");
    }));

  const good = fragmentOf({ query: "SELECT 1 AS a, 2 AS b" });
  for (const [name, fragment, message] of [
    ["is cut short", good.slice(0, -4), "damaged"],
    [
      "has a wrong character",
      good.slice(0, -3) + (good.at(-3) === "A" ? "B" : "A") + good.slice(-2),
      "damaged",
    ],
    ["is not base 64", "#v1:%%%", "damaged"],
    ["holds something else", fragmentOf({ dialect: "bigquery\nschemas: [x]" }), "damaged"],
    ["is of another kind", "#section", "not one that this playground makes"],
    ["is huge", `#v1:${"A".repeat(300_000)}`, "too large"],
    ["expands to a huge text", fragmentOf({ query: " ".repeat(50_000_000) }), "too large"],
  ])
    it(`gives a message if it ${name}`, () =>
      withPage(fragment, async (page) => {
        expect(await page.locator("#notice p").innerText()).to.include(message);
        expect(await textOf(page, "query")).to.equal(EXAMPLES[0].state.query);
      }));

  it("leaves the text alone if a damaged one is opened over it", () =>
    withPage({ query: "SELECT 'mine'" }, async (page) => {
      await paneText(page);
      await page.evaluate("location.hash = '#v1:AAAA'");
      expect(await page.locator("#notice p").innerText()).to.include("damaged");
      expect(await textOf(page, "query")).to.equal("SELECT 'mine'");
    }));

  it("is refused for a text that is too large, which the page then does not drop unasked", () =>
    withPage({}, async (page) => {
      await paneText(page);
      const text = randomBytes(200_000)
        .toString("base64")
        .replace(/.{1,80}/g, "-- $&\n");
      await page.evaluate((own) => navigator.clipboard.writeText(own), text);
      await page.locator("#query .cm-content").press("ControlOrMeta+v");
      await paneText(page);
      await press(page, "Copy link");
      expect(await page.locator("#notice p").innerText()).to.include("too large for a link");
      const asked = [];
      page.on("dialog", (dialog) => void (asked.push(dialog.type()), dialog.dismiss()));
      await press(page, EXAMPLES[1].title);
      await Promise.all([page.waitForEvent("dialog"), page.evaluate("location.reload()")]);
      expect(asked).to.deep.equal(["confirm", "beforeunload"]);
      expect(await textOf(page, "query")).to.match(/^-- /);
    }));
});
