import { expect } from "chai";
import { paneText, pointAt, press, textOf, withPage, write } from "./browser.ts";

const HTML = "<img src=x class=injected> <b class=injected>bold</b>";
const schema = `CREATE TABLE orders (total INT64 OPTIONS (description = '${HTML}'), \`<i class=injected>\` STRING)`;

describe("the playground's editors", () => {
  it("format, or say why not", () =>
    withPage({ query: "select   1 a" }, async (page) => {
      await paneText(page);
      await press(page, "Format the query");
      await page.locator("#query").getByText("SELECT", { exact: true }).waitFor();
      expect(await textOf(page, "query")).to.match(/^SELECT 1 /);
      await write(page, "query", "select   (");
      await press(page, "Format the query");
      expect(await page.locator("#notice p").innerText()).to.include("not formatted. Line 1");
      expect(await textOf(page, "query")).to.equal("select   (");
    }));

  it("show a column's type and description on hover, with HTML as text", () =>
    withPage({ schema, query: "SELECT total FROM orders" }, async (page) => {
      for (const [word, expected] of [
        ["total", HTML],
        ["orders", "<i class=injected>"],
      ]) {
        await page.mouse.move(...(await pointAt(page, "query", word)));
        const tooltip = page.locator(".cm-lsp-hover-tooltip");
        expect(await tooltip.innerText())
          .to.include("INT64")
          .and.include(expected);
        expect(await page.locator(".injected").count()).to.equal(0);
        await page.mouse.move(0, 0);
        await tooltip.waitFor({ state: "detached" });
      }
    }));

  it("complete a column, with HTML as text, and show a signature", () =>
    withPage({ schema, query: "SELECT 1 FROM orders AS o WHERE " }, async (page) => {
      await paneText(page);
      await page.locator("#query .cm-content").press("End");
      await page.keyboard.type("ABS(");
      expect(await page.locator(".cm-lsp-signature").innerText()).to.include("ABS(");
      await page.keyboard.type("o.");
      await page.getByRole("option", { name: "<i class=injected>" }).waitFor();
      expect(await page.locator(".injected").count()).to.equal(0);
      await page.getByRole("option", { name: "total" }).click();
      expect(await textOf(page, "query")).to.equal("SELECT 1 FROM orders AS o WHERE ABS(o.total)");
    }));

  it("go to a definition in the schema, list references, and rename in both", () =>
    withPage(
      { schema: "CREATE TABLE orders (total INT64)", query: "SELECT SUM(total) AS s FROM orders" },
      async (page) => {
        const point = await pointAt(page, "query", "total");
        await page.mouse.click(...point);
        await page.keyboard.press("F12");
        await page.locator("#schema .cm-focused").waitFor();
        await page.keyboard.press("Shift+F12");
        expect(await page.locator(".cm-lsp-reference-panel").innerText()).to.include("SUM(total)");
        await page.keyboard.press("Escape");
        await page.keyboard.press("F2");
        await page.getByLabel("New name").fill("amount");
        await page.keyboard.press("Enter");
        await page.locator("#query", { hasText: "SUM(amount)" }).waitFor();
        expect(await textOf(page, "schema")).to.equal("CREATE TABLE orders (amount INT64)");
      },
    ));
});
