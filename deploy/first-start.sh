#!/bin/sh
# Gives a stopped server what it needs to listen beyond loopback, where it lacks them: a self-signed
# certificate for the NAMEs, and tokens for an admin and for Prometheus. They go to FOLDER. The
# server's data is found by FLEETTWIN_DATA or FLEETTWIN_CONFIG, or else by the Debian package's
# settings. With --no-tokens it makes just the certificate, as for NATS.
set -eu
tokens=yes
if [ "${1:-}" = --no-tokens ]; then
  tokens=
  shift
fi
if [ $# -lt 2 ]; then
  echo "usage: $0 [--no-tokens] FOLDER NAME..." >&2
  exit 2
fi
folder=$1
shift
as_service=
if [ -n "$tokens" ] && [ -z "${FLEETTWIN_DATA:-}${FLEETTWIN_CONFIG:-}" ]; then
  export FLEETTWIN_CONFIG=/etc/fleettwin/server.toml
  as_service="runuser -u fleettwin --"
fi
umask 077
mkdir -p "$folder"

if [ ! -e "$folder/server.crt" ]; then
  openssl ecparam -name prime256v1 -genkey -noout -out "$folder/server.key"
  openssl req -x509 -new -key "$folder/server.key" -days 825 -subj "/CN=$1" \
    -addext "subjectAltName=$(printf 'DNS:%s,' "$@")DNS:localhost,IP:127.0.0.1" -out "$folder/server.crt"
  chmod 644 "$folder/server.crt"
  [ -z "$as_service" ] || chown fleettwin "$folder/server.key"
fi
[ -n "$tokens" ] || exit 0

# A restored journal may have had tokens of these names, so the time goes into each.
token() {
  if [ ! -e "$folder/$1.token" ]; then
    secret=$($as_service fleettwin-server token "$1-$(date -u +%Y%m%dT%H%M%S)" --role "$2" --log-level warn)
    echo "$secret" >"$folder/$1.token"
  fi
}
token owner admin
token prometheus viewer
chmod 640 "$folder/prometheus.token"
echo "$folder has server.crt, server.key, owner.token and prometheus.token."
