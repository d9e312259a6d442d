// Writes the playground as one HTML file, with its scripts, styles and fonts inside.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build, type BuildOptions } from "esbuild";

const OUTPUT = "build/playground.html";

async function bundle(entryPoint: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entryPoint],
    bundle: true,
    format: "iife",
    target: "es2023",
    minify: true,
    logLevel: "warning",
    loader: { ".wasm": "binary", ".woff2": "dataurl" },
    ...options,
    write: false,
  });
  return outputFiles.map(({ text }) => text).join("");
}

const [worker, bundledScript, style] = await Promise.all([
  // Emscripten makes a URL for its binary, which is never fetched.
  bundle("playground/worker/main.ts", { define: { "import.meta.url": '"file:///"' } }),
  bundle("playground/page/main.ts"),
  bundle("playground/page/styles/index.css"),
]);
// Within a script, this would change how HTML finds the closing tag. esbuild escapes only that tag.
const script = bundledScript.replaceAll("<!--", "\\x3C!--");

/** A worker that is made from a blob inherits the policy. CodeMirror writes style elements, and has images as data. */
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "font-src data:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

const parts: Readonly<Record<string, string>> = {
  policy: `<meta http-equiv="Content-Security-Policy" content="${policy}" />`,
  style: `<style>${style}</style>`,
  worker: `<script id="worker" type="application/gzip">${gzipSync(worker, { level: 9 }).toString("base64")}</script>`,
  script: `<script>${script}</script>`,
};
const html = readFileSync("playground/page/index.html", "utf8").replace(
  /<!-- (\w+) -->/g,
  (comment, name: string) => parts[name] ?? comment,
);
mkdirSync("build", { recursive: true });
writeFileSync(OUTPUT, html);
console.log(`${OUTPUT}: ${(Buffer.byteLength(html) / 1e6).toFixed(1)} MB`);
