import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect } from "chai";
import { FILE, paneText, pointAt, withPage, write } from "./browser.ts";

const HTML = "<img src=x onerror=alert(1) class=injected><b class=injected>bold</b>";

async function expectText(page, selector) {
  expect(await page.locator(selector).first().innerText(), selector).to.include(HTML);
  expect(await page.locator(".injected").count(), selector).to.equal(0);
}

describe("the playground", () => {
  it("shows HTML from a link as text, in the editors and in every pane", () => {
    const schema = `CREATE TABLE t (s STRING); INSERT INTO t VALUES ('${HTML}') -- </script>`;
    const query = `SELECT s AS \`${HTML}\`, REGEXP_MATCH(s, 'a') AS m, '${HTML}' AS h FROM t`;
    const revision = `SELECT s AS \`${HTML}\`, REGEXP_MATCH(s, 'a') AS m, 'other' AS h FROM t`;
    return withPage({ dialect: "googlesql", schema, query, revision }, async (page) => {
      for (const tab of ["Migrate", "Compare", "DuckDB", "PostgreSQL", "Rows"]) {
        await paneText(page, tab);
        await expectText(page, "#pane");
      }
      for (const selector of ["#schema", "#query", "#revision", "#pane th", "#pane td"])
        await expectText(page, selector);
      await write(page, "query", `SELECT \`${HTML}\` FROM t; SELECT a FROM \`${HTML}\``);
      await paneText(page, "Findings");
      for (const selector of [".messages", ".coverage"]) await expectText(page, selector);
      await page.locator("#query .cm-lintRange-error").first().hover();
      await expectText(page, ".cm-diagnostic");
    });
  });

  it("takes elements, links and images out of a hover that a server has not escaped", () => {
    const markdown =
      "**kept** <img src=x> <a href=x onclick=x>a</a> [b](x) ![c](x) <style>*{}</style><form></form>";
    // A stand-in for the server's answer.
    const initScript = `
      const { postMessage } = Worker.prototype;
      Worker.prototype.postMessage = function (message) {
        if (message.method !== "textDocument/hover") return postMessage.call(this, message);
        const result = { contents: { kind: "markdown", value: ${JSON.stringify(markdown)} } };
        this.dispatchEvent(new MessageEvent("message", { data: { jsonrpc: "2.0", id: message.id, result } }));
      };`;
    return withPage(
      { query: "SELECT LENGTH('a')" },
      async (page) => {
        await page.mouse.move(...(await pointAt(page, "query", "LENGTH")));
        const html = await page.locator(".cm-lsp-hover-tooltip").innerHTML();
        expect(html.replace(/\s+/g, " ").trim()).to.equal("<p><strong>kept</strong> a b </p><p></p>");
      },
      { initScript },
    );
  });

  it("asks its host for nothing but itself, and neither the page nor its workers may ask for more", async () => {
    const paths = [];
    const host = createServer((request, response) => {
      paths.push(request.url);
      response.setHeader("Content-Type", "text/html").end(readFileSync(FILE));
    }).listen(0, "127.0.0.1");
    await once(host, "listening");
    const url = `http://127.0.0.1:${host.address().port}/`;
    const query = "CREATE TEMP FUNCTION f() RETURNS STRING LANGUAGE js AS 'return typeof fetch'; SELECT f()";
    try {
      await withPage(
        { query, output: "rows" },
        async (page, problems) => {
          expect(await paneText(page)).to.include("undefined");
          expect(problems).to.deep.equal([]);
          expect(page.workers()).to.have.length(2);
          for (const scope of [page, ...page.workers()])
            expect(await scope.evaluate(`fetch("${url}more").then(() => "sent", () => "refused")`)).to.equal(
              "refused",
            );
          await page.close();
          expect(problems.splice(0).join()).to.include("Content Security Policy");
        },
        { url },
      );
      expect(paths).to.deep.equal(["/"]);
    } finally {
      host.close();
    }
  });
});
