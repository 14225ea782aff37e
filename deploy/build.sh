#!/usr/bin/env bash
# Installs what is missing and builds into build/bin. With --tests it builds the tests too, and
# takes warnings as errors.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ ${1:-} == --tests ]]; then
  deploy/install.sh build test
  options=(-DFLEETTWIN_TESTS=ON -DFLEETTWIN_WERROR=ON)
  targets=(all)
else
  deploy/install.sh build
  options=()
  [[ -e build/CMakeCache.txt ]] || options+=(-DFLEETTWIN_TESTS=OFF)
  targets=(fleettwin fleettwin-{server,validate} fleettwin-example-{fleet,gateway,wing})
fi
[[ -e build/CMakeCache.txt ]] || options+=(-G Ninja)
cmake -S . -B build --log-level=WARNING "${options[@]}"
cmake --build build --parallel "$(nproc)" --target "${targets[@]}"
