/** Makes a tree-sitter parser from a grammar in dist/assets. */
import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Language, Parser } from "web-tree-sitter";
import { distPath } from "../host/assets";

/** V8 has these on. It reads them when a module is made. */
const OPTIMISING = ["wasm-dynamic-tiering", "wasm-tier-up", "wasm-lazy-compilation"];

/**
 * `Parser.init` must have finished. A grammar's lexer is one huge function: to optimise it takes V8 about two seconds,
 * makes it no faster, and keeps the process from ending meanwhile. So it gets only the baseline compiler.
 */
export function parserFor(grammar: string): Parser {
  const bytes = readFileSync(distPath("assets", `tree-sitter-${grammar}.wasm`));
  let compiled;
  setFlagsFromString(OPTIMISING.map((flag) => `--no-${flag}`).join(" "));
  try {
    compiled = new WebAssembly.Module(bytes);
  } finally {
    setFlagsFromString(OPTIMISING.map((flag) => `--${flag}`).join(" "));
  }
  return new Parser().setLanguage(Language.loadSync(compiled));
}
