#!/usr/bin/env bash
# Rebuilds tree-sitter-bitbake.wasm, byte for byte, from the grammar's npm package, which ships no wasm.
# Needs Debian's clang-16, lld-16 and wasi-libc.
# usage: grammars/build.sh [UNPACKED_PACKAGE]
set -euo pipefail
version=1.1.0
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if [ $# -gt 0 ]; then
  cp -r "$1" "$work/package"
else
  (cd "$work" && tar -xzf "$(npm pack --silent "tree-sitter-bitbake@$version")")
fi

cd "$work/package/src"
for name in parser scanner; do
  clang-16 --target=wasm32-unknown-emscripten -D__wasi__ -isystem /usr/include/wasm32-wasi \
    -Os -fPIC -DNDEBUG -fvisibility=hidden -w -I . -c "$name.c" -o "$name.o"
done
wasm-ld-16 --experimental-pic -shared --strip-all --export=tree_sitter_bitbake parser.o scanner.o \
  -o tree-sitter-bitbake.wasm
install -m 644 tree-sitter-bitbake.wasm ../LICENSE "$here"
