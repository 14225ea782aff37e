#!/usr/bin/env bash
# Installs what is missing and builds into build/bin: the named programs, or else all programs, or
# with --tests the tests too. The compiler's flags never differ, so no object is compiled twice.
set -euo pipefail
cd "$(dirname "$0")/.."

options=(-DFLEETTWIN_WERROR=ON)
if [[ ${1:-} == --tests ]]; then
  deploy/install.sh build test
  options+=(-DFLEETTWIN_TESTS=ON)
  set -- all
else
  deploy/install.sh build
  [[ -e build/CMakeCache.txt ]] || options+=(-DFLEETTWIN_TESTS=OFF)
  (($# > 0)) || set -- fleettwin fleettwin-{server,validate} fleettwin-example-{fleet,gateway,trainers,wing}
fi
[[ -e build/CMakeCache.txt ]] || options+=(-G Ninja)
cmake -S . -B build --log-level=WARNING "${options[@]}"
cmake --build build --parallel "$(nproc)" --target "$@"
