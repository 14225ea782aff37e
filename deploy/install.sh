#!/usr/bin/env bash
# Installs the packages of the given stages of packages.txt that this machine lacks.
set -euo pipefail

missing=()
while read -r stage package; do
  # Other builds of these conflict with Debian's.
  [[ $package != npm ]] || ! command -v npm >/dev/null || continue
  [[ $package != kubernetes-client ]] || ! command -v kubectl >/dev/null || continue
  if [[ " $* " == *" $stage "* &&
    $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
    missing+=("$package")
  fi
done <"$(dirname "$0")/packages.txt"
((${#missing[@]} > 0)) || exit 0

echo "Installing ${missing[*]}"
as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null
