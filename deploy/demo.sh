#!/usr/bin/env bash
# Builds fleettwin, starts a throwaway server, and takes a simulated fleet of used trainers from its
# logbooks and logs to a calendar and a report. It leaves a second fleet flying for half an hour, and
# prints the address of the dashboard. `deploy/demo.sh --stop` ends that sooner.
set -euo pipefail
cd "$(dirname "$0")/.."
demo=$PWD/build/demo
school=build/demo/school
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
deploy/build.sh fleettwin fleettwin-server fleettwin-example-{fleet,trainers}
mkdir -p "$demo"
trap stop EXIT
listening=$(launch server fleettwin-server --data "$demo/data" --listen 127.0.0.1:0 --http 127.0.0.1:0)
read -r _ grpc http <<<"$listening"
export FLEETTWIN_SERVER=${grpc#grpc=}

step "A flying school has bought twelve used trainers. It and its records are simulated." \
  fleettwin-example-trainers "$school"
step "Its definition: a crack in the spar cap, two missions, and the school's checks." \
  fleettwin fleet apply "$school/fleet.toml"
step "The hours that they came with." \
  fleettwin import tails "$school/tails.csv" --fleet school
step "Two years of logbooks." \
  fleettwin import logbook "$school/logbook.csv" --fleet school
printf '\n== The logs of the nine that have a recorder.\n'
for logs in "$school"/logs/*; do
  build/bin/fleettwin import recorder "$logs" --fleet school --tail "${logs##*/}" \
    >"$demo/import.out" 2>&1 || { cat "$demo/import.out" >&2 && exit 1; }
  echo "${logs##*/}: $(grep 'flights added' "$demo/import.out")"
done
step "A wing that moved to another tail." \
  fleettwin import parts "$school/parts.csv" --fleet school
step "Inspections, by airframe hours and by date." \
  fleettwin import inspections "$school/inspections.csv" --fleet school
step "A repair." \
  fleettwin import repairs "$school/repairs.csv" --fleet school
step "How hard has each been flown?" \
  fleettwin usage --fleet school
step "What is due, and with which check?" \
  fleettwin plan --fleet school --schedule --ical "$school/inspections.ics"
step "A page for each tail, to sign." \
  fleettwin report --fleet school --output "$school/report.html"

printf '\n== A second fleet takes off, and streams its loads.\n'
launch fleet fleettwin-example-fleet "$FLEETTWIN_SERVER" 36 "$seconds"
trap - EXIT
cat <<EOF
They fly for $((seconds / 60)) minutes, or until: deploy/demo.sh --stop
For the command line: export FLEETTWIN_SERVER=$FLEETTWIN_SERVER

The flying fleet is at http://${http#http=}/#/fleets/squadron
The dashboard is at http://${http#http=}/#/fleets/school
EOF
