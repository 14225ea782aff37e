#!/usr/bin/env bash
# Builds fleettwin, starts a throwaway server, and shows how one tail's inspection changes the
# remaining life of all. It leaves a simulated fleet flying for half an hour, and prints the address
# of its dashboard. `deploy/demo.sh --stop` ends that sooner.
set -euo pipefail
cd "$(dirname "$0")/.."
demo=$PWD/build/demo
seconds=1800

# The simulator ends by itself once its server has gone.
stop() {
  local pid
  pid=$(cat "$demo/server.pid" 2>/dev/null || true)
  if [[ -n $pid ]] && grep -qsF "$demo/data" "/proc/$pid/cmdline"; then
    kill "$pid"
    timeout 30 tail --pid "$pid" --sleep-interval 0.1 -f /dev/null
  fi
  rm -rf "$demo"
}

# Runs a program in the background, and prints its first line.
launch() {
  local name=$1
  setsid timeout "$seconds" "build/bin/$2" "${@:3}" \
    </dev/null >"$demo/$name.out" 2>"$demo/$name.log" &
  echo $! >"$demo/$name.pid"
  until [[ -s $demo/$name.out ]]; do
    kill -0 $! 2>/dev/null || { cat "$demo/$name.log" >&2 && return 1; }
    sleep 0.1
  done
  head -n 1 "$demo/$name.out"
}

step() {
  printf '\n== %s\n$ %s\n' "$1" "${*:2}"
  "build/bin/$2" "${@:3}"
}

stop
[[ ${1:-} != --stop ]] || exit 0
deploy/build.sh fleettwin fleettwin-server fleettwin-example-{fleet,gateway}
mkdir -p "$demo"
trap stop EXIT
listening=$(launch server fleettwin-server --data "$demo/data" --listen 127.0.0.1:0 --http 127.0.0.1:0)
read -r _ grpc http <<<"$listening"
export FLEETTWIN_SERVER=${grpc#grpc=}

step "Define six tails. The fleet and all its data are simulated." \
  fleettwin fleet apply client/examples/fleet.toml
step "Stream 100 flights of raw stress samples for each." \
  fleettwin-example-gateway "$FLEETTWIN_SERVER" demo 100
step "Before any inspection:" \
  fleettwin rul --fleet demo
step "An inspector finds a longer crack than expected on A3." \
  fleettwin inspection record A3 --fleet demo --after-flight 100 --crack-size 2.5 --sd 0.1
step "Afterwards, A3 follows its measurement, and the other five move with it:" \
  fleettwin rul --fleet demo

printf '\n== A larger fleet takes off.\n'
launch fleet fleettwin-example-fleet "$FLEETTWIN_SERVER" 36 "$seconds"
trap - EXIT
cat <<EOF
They fly for $((seconds / 60)) minutes, or until: deploy/demo.sh --stop
For the command line: export FLEETTWIN_SERVER=$FLEETTWIN_SERVER

The dashboard is at http://${http#http=}/#/fleets/squadron
EOF
