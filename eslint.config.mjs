// Lint rules: type-aware for the product, plain for tests and scripts, and the direction of imports between layers.
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The server's layers. Each may import only those before it. */
const layers = [
  "host",
  "syntax",
  "datastore",
  "python",
  "evaluate",
  "graph",
  "workspace",
  "ide",
  "diagnostics",
  "service",
  "lsp",
  "cli",
];

export default defineConfig(
  globalIgnores(["dist/", ".cache/"]),
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["client/src/**/*.ts", "server/src/**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": "off",
      "@typescript-eslint/no-unnecessary-condition": ["error", { allowConstantLoopConditions: true }],
    },
  },
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }] } },
  layers.map((layer, index) => ({
    files: [`server/src/${layer}/**/*.ts`],
    rules: { "no-restricted-imports": ["error", { patterns: forbiddenImports(layer, layers.slice(index + 1)) }] },
  })),
);

function forbiddenImports(layer, later) {
  const patterns = later.map((name) => ({
    regex: `^(\\.\\./)+${name}(/|$)`,
    message: `${name}/ stands on ${layer}/, so ${layer}/ must not import it.`,
  }));
  patterns.push({ regex: "^vscode$|^(\\.\\./)+client/", message: "The server must run in any editor." });
  if (layer !== "lsp") patterns.push({ regex: "^vscode-languageserver", message: "Only lsp/ knows the protocol." });
  return patterns;
}
