// Lint rules: type-aware for the product, plain for tests and scripts, and the direction of imports between layers.
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The server's layers. Each may import only those before it, and none that shares its row. */
const rows = [
  ["host"],
  ["syntax"],
  ["datastore"],
  ["python"],
  ["evaluate"],
  ["signature"],
  ["graph"],
  ["workspace"],
  ["analysis"],
  ["explain"],
  ["ide", "diagnostics", "queries"],
  ["service"],
  ["lsp"],
  ["cli"],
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
  rows.flatMap((row, index) =>
    row.map((layer) => {
      const others = rows
        .slice(index)
        .flat()
        .filter((name) => name !== layer);
      return {
        files: [`server/src/${layer}/**/*.ts`],
        rules: { "no-restricted-imports": ["error", { patterns: forbiddenImports(layer, others) }] },
      };
    }),
  ),
);

function forbiddenImports(layer, others) {
  const patterns = others.map((name) => ({
    regex: `^(\\.\\./)+${name}(/|$)`,
    message: `${layer}/ must not import ${name}/: see the layers in docs/architecture.md.`,
  }));
  patterns.push({ regex: "^vscode$|^(\\.\\./)+client/", message: "The server must run in any editor." });
  if (layer !== "lsp") patterns.push({ regex: "^vscode-languageserver", message: "Only lsp/ knows the protocol." });
  return patterns;
}
