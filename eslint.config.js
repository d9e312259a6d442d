import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

/** The folders of src/. Each may import only from those before it. */
const LAYERS = [
  "base",
  "sandbox",
  "syntax",
  "types",
  "functions",
  "catalog",
  "templates",
  "analyze",
  "evaluate",
  "emit",
  "transform",
  "verify",
  "lineage",
  "lint",
  "testing",
  "tags",
  "routines",
  "api",
  "workspace",
  "server",
  "host",
  "cli",
  "plugins",
];
/** The other layers must run in a browser. */
const NEED_NODE = ["host", "cli", "plugins"];
/** What the evaluator is used to check. Code that they shared with it would be compared with itself. */
const VERIFIED = ["emit", "transform"];

function layerRules(layer, index) {
  const later = LAYERS.slice(index + 1);
  const isPure = !NEED_NODE.includes(layer);
  const patterns = [
    later.length > 0 && {
      regex: `^(\\.\\./)+(${later.join("|")})/`,
      message: `${layer}/ imports only from the layers before it.`,
    },
    VERIFIED.includes(layer) && {
      regex: "^(\\.\\./)+evaluate/",
      message: `${layer}/ shares no code with the evaluator, which checks it.`,
    },
    isPure && {
      regex: "^(node:|fs$|path$|process$|child_process$)",
      message: `${layer}/ must run in a browser: it reaches files through a FileSystem.`,
    },
  ].filter(Boolean);
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", ...(isPure ? ["process", "console", "Buffer"] : [])],
    },
  };
}

export default defineConfig(
  { ignores: ["**/dist", "build", "src/*/generated", "**/node_modules"] },
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: { console: "readonly", process: "readonly", URL: "readonly" } },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{src,scripts,playground,editors,bench}/**/*.ts"],
    ignores: ["playground/test/*"],
    rules: {
      "@typescript-eslint/consistent-type-assertions": ["error", { assertionStyle: "never" }],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    files: ["**/*.cjs", "bin/*.js"],
    languageOptions: { sourceType: "commonjs", globals: { __dirname: "readonly", __filename: "readonly" } },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  { files: ["**/*.cts"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  LAYERS.map(layerRules),
);
