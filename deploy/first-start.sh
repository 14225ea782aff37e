#!/bin/sh
# Gives a stopped server what it needs to listen beyond loopback, where it lacks them: a self-signed
# certificate for NAME, and tokens for an admin and for Prometheus. They go to FOLDER. The server's
# data is found as the server finds it, by FLEETTWIN_DATA or FLEETTWIN_CONFIG.
set -eu
if [ $# -ne 2 ]; then
  echo "usage: $0 FOLDER NAME" >&2
  exit 2
fi
folder=$1
umask 077
mkdir -p "$folder"

if [ ! -e "$folder/server.crt" ]; then
  openssl ecparam -name prime256v1 -genkey -noout -out "$folder/server.key"
  openssl req -x509 -new -key "$folder/server.key" -days 825 -subj "/CN=$2" \
    -addext "subjectAltName=DNS:$2,DNS:localhost,IP:127.0.0.1" -out "$folder/server.crt"
  chmod 644 "$folder/server.crt"
fi

token() {
  if [ ! -e "$folder/$1.token" ]; then
    secret=$(fleettwin-server token "$1" --role "$2" --log-level warn)
    echo "$secret" >"$folder/$1.token"
  fi
}
token owner admin
token prometheus viewer
chmod 640 "$folder/prometheus.token"
echo "$folder has server.crt, server.key, owner.token and prometheus.token."
