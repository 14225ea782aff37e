#!/usr/bin/env bash
# As root, tries the last commit in bare Debian 12 roots that debootstrap makes in FOLDER.
#   clean_root.sh FOLDER readme   the README's two commands, in a clone
#   clean_root.sh FOLDER image    the Dockerfile's steps, and then its package's main job
# With SHARED_CCACHE set to a ccache folder, the roots borrow that to save time.
set -euo pipefail
[[ $# == 2 ]] || { echo "usage: $0 FOLDER readme|image" >&2 && exit 2; }
if [[ -z ${IS_UNSHARED:-} ]]; then
  # The mounts and every process then go with this script.
  IS_UNSHARED=1 exec unshare --mount --pid --fork --kill-child --mount-proc "$0" "$@"
fi
folder=$(realpath -m "$1")
cd "$(dirname "$0")/../.."
deploy/install.sh long
if [[ ! -e $folder/bare ]]; then
  debootstrap --variant=minbase bookworm "$folder/unfinished" >/dev/null
  mv "$folder/unfinished" "$folder/bare"
fi
root=
directory=/
user=0:0
settings=()

new_root() {
  root=$(mktemp -d "$folder/root-XXXX")
  cp -a "$folder/bare/." "$root"
  cp /etc/hosts /etc/resolv.conf "$root/etc"
  mount --bind "$root" "$root"
  mount -t proc proc "$root/proc"
  mount --rbind /dev "$root/dev"
  mount --rbind -o ro /sys "$root/sys"
  if [[ -n ${SHARED_CCACHE:-} ]]; then
    mkdir -p "$root/root/.cache/ccache"
    mount --bind "$SHARED_CCACHE" "$root/root/.cache/ccache"
  fi
  directory=/
}

inside() {
  chroot --userspec="$user" "$root" env -i -C "$directory" HOME=/root \
    PATH=/usr/sbin:/usr/bin:/sbin:/bin "${settings[@]}" bash -ec "$1" </dev/null
}

try_readme() {
  new_root
  git clone -q "file://$PWD" "$root/fleettwin"
  directory=/fleettwin
  inside 'time deploy/demo.sh; deploy/demo.sh --stop; time tests/run.sh'
}

# It knows just the instructions that our Dockerfile has.
follow_dockerfile() {
  local context=$folder/context instruction rest first_stage from words
  rm -rf "$context"
  git clone -q "file://$PWD" "$context"
  rm -rf "$context/.git"
  while read -r instruction rest; do
    read -ra words <<<"$rest"
    case $instruction in
      FROM) first_stage=$root && new_root ;;
      WORKDIR) directory=$rest && mkdir -p "$root$rest" ;;
      RUN) inside "$rest" ;;
      USER) user=$rest ;;
      ENV) settings+=("${words[@]}") ;;
      COPY)
        from=$context
        [[ ${words[0]} != --from=* ]] || { from=$first_stage && words=("${words[@]:1}"); }
        mkdir -p "$root$directory/${words[-1]}"
        for pattern in "${words[@]:0:${#words[@]}-1}"; do
          compgen -G "$from/$pattern" | xargs -I{} cp -a {} "$root$directory/${words[-1]}"
        done
        ;;
      CMD | HEALTHCHECK) declare -g "$instruction=$(tr -d '[],"' <<<"${rest#*[}")" ;;
    esac
  done < <(sed -z 's/\\\n//g' "$context/Dockerfile")
}

try_image() {
  follow_dockerfile
  # The image listens on every address, so it gets a network with only loopback.
  export -f inside
  export root directory user
  unshare --net bash -ec "$(declare -p settings); ip link set lo up; inside \"\$0\"" "
    [[ \$(id -u) != 0 ]] && ! $CMD && ! $HEALTHCHECK || exit 1
    secrets=/var/lib/fleettwin-secrets
    fleettwin-first-start \$secrets fleettwin
    export FLEETTWIN_TLS_CERT=\$secrets/server.crt FLEETTWIN_TLS_KEY=\$secrets/server.key
    export FLEETTWIN_CA=\$secrets/server.crt FLEETTWIN_TOKEN_FILE=\$secrets/owner.token
    $CMD &
    fleettwin status --retry 20
    $HEALTHCHECK
    cd /usr/share/fleettwin/examples
    fleettwin fleet apply fleet.toml
    fleettwin import loads loads.csv --fleet demo
    fleettwin import inspections inspections.csv --fleet demo
    fleettwin rul --fleet demo
    fleettwin-server backup /tmp/backup.db
    fleettwin-server verify
    kill \$! && wait \$!"

  # The package's own way, as root and with its settings.
  user=0:0
  settings=()
  inside 'rm /var/lib/fleettwin/*
    fleettwin-first-start /etc/fleettwin twin.example.org
    runuser -u fleettwin -- test -r /etc/fleettwin/server.key -a -w /var/lib/fleettwin/journal.db'
}

"try_$2"
echo "$2: passed"
