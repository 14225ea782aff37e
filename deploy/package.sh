#!/usr/bin/env bash
# Installs what is missing, builds, and leaves two Debian packages in build/packages.
set -euo pipefail
cd "$(dirname "$0")/.."

deploy/install.sh build package
deploy/build.sh fleettwin fleettwin-server
rm -rf build/packages
cpack --config build/CPackConfig.cmake -B build/packages
