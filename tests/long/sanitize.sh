#!/usr/bin/env bash
# sanitize.sh address: the tests under AddressSanitizer and UndefinedBehaviorSanitizer.
# sanitize.sh thread: those of the concurrent parts under ThreadSanitizer.
# sanitize.sh fuzzer: only builds the fuzzer, with the first two.
# Further arguments go to ctest.
set -euo pipefail
cd "$(dirname "$0")/../.."
export FLEETTWIN_SANITIZED=1

case ${1:-} in
  address)
    sanitizers=address,undefined
    targets=(all)
    chosen=.
    ;;
  fuzzer)
    set -- address
    sanitizers=address,undefined
    targets=(fleettwin-fuzz)
    chosen=
    ;;
  thread)
    sanitizers=thread
    targets=(fleettwin fleettwin-server faulty-disk service-tests unit-tests)
    chosen='^(TwinEngine|JournalWriter|LoadStream|ParticleCache|WorkerPool|Recovery|Transport)\.|Journals?\.'
    chosen+='|(access|cluster|cluster_upkeep|data|failover|faults|http|recorders|screening)_test'
    ;;
  *)
    echo "usage: $0 address|fuzzer|thread [ctest arguments]" >&2
    exit 2
    ;;
esac

deploy/install.sh build test long
cmake -S . -B "build-$1" -G Ninja --log-level=WARNING -DFLEETTWIN_SANITIZE=$sanitizers \
  -DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19
cmake --build "build-$1" --parallel "$(nproc)" --target "${targets[@]}"
[[ -z $chosen ]] ||
  ctest --test-dir "build-$1" --parallel "$(nproc)" --output-on-failure -R "$chosen" "${@:2}"
