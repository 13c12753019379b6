#!/usr/bin/env bash
# Installs a real VS Code workbench (code-server) for the end-to-end tests, and prints the path of its launcher.
# It does nothing when that version is already in the cache. Needs Linux, a C++ compiler, make and Python;
# the oldest version also needs ripgrep.
# usage: scripts/install-code-server.sh newest|oldest
set -euo pipefail

case "${1:-}" in
  newest) version=4.139.1 watchdog=@vscode/native-watchdog ;;
  oldest) version=4.100.3 watchdog=native-watchdog ;;
  *) echo "usage: $0 newest|oldest" >&2; exit 2 ;;
esac
folder=${BBLENS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/bitbake-lens}/code-server-$version
flags=(--ignore-scripts --no-audit --no-fund)
export JOBS=2

install_workbench() {
  rm -rf "$folder"
  mkdir -p "$folder"
  cd "$folder"
  echo '{"private":true}' > package.json
  if [ "$1" = newest ]; then
    # This one needs Node 24, whose package also has the headers for the native modules.
    node_package=node-linux-$(node -p process.arch)
    npm install -E "code-server@$version" "$node_package@24.24.0" "${flags[@]}"
    export npm_config_nodedir=$PWD/node_modules/$node_package
    export PATH=$npm_config_nodedir/bin:$PATH
  else
    npm install -E "code-server@$version" "${flags[@]}"
    npm_config_build_from_source=true npm rebuild argon2
  fi

  cd node_modules/code-server/lib/vscode
  npm install --omit=dev "${flags[@]}"
  npm rebuild @vscode/spdlog "$watchdog"
  if [ "$1" = oldest ]; then
    ln -sfn node_modules node_modules.asar
    mkdir -p node_modules/@vscode/ripgrep/bin
    ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
  fi
  (cd extensions && npm install --omit=dev "${flags[@]}")

  # The launcher comes last, so that an interrupted installation starts over.
  printf '#!/bin/sh\nexec "%s" "%s" "$@"\n' "$(command -v node)" "$folder/node_modules/code-server/out/node/entry.js" \
    > "$folder/code-server"
  chmod +x "$folder/code-server"
}

# A second run would delete the folder under the first, so it waits.
mkdir -p "$(dirname "$folder")"
exec 9> "$folder.lock"
flock 9

if [ ! -x "$folder/code-server" ]; then
  if [ "$1" = oldest ] && ! command -v rg > /dev/null; then
    echo "VS Code 1.100 needs ripgrep: install it, then run this again." >&2
    exit 1
  fi
  install_workbench "$1" >&2
fi
echo "$folder/code-server"
