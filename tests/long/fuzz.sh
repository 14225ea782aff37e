#!/usr/bin/env bash
# fuzz.sh INPUTS [TARGET...] tries so many inputs on each of our parsers. One that fails is left in
# build-address/fuzz. Once it is mended, keep it in tests/fuzz/corpus, which the tests replay.
set -euo pipefail
cd "$(dirname "$0")/../.."
inputs=${1:?usage: $0 INPUTS [TARGET...]}
targets=("${@:2}")
((${#targets[@]} > 0)) || targets=(log table workbook definition snapshot)

tests/long/sanitize.sh fuzzer
# The readers go through scratch files.
export TMPDIR=/dev/shm
for target in "${targets[@]}"; do
  grown=build-address/fuzz/$target
  mkdir -p "$grown"
  longest=2048
  [[ $target != table && $target != log ]] || longest=400
  if [[ $target == definition ]]; then
    for model in crack wing feature_crack cfrp delamination; do
      build-address/bin/fleettwin fleet init --model $model | sed 's/ *#.*//;/^$/d' >"$grown/$model"
    done
  fi
  FLEETTWIN_FUZZ=$target build-address/bin/fleettwin-fuzz "$grown" "tests/fuzz/corpus/$target" \
    -runs="$inputs" -max_len="$longest" -timeout=20 -artifact_prefix="$grown-" \
    -verbosity=0 -print_final_stats=1
done
