# shellcheck shell=bash
# Completes fleettwin's commands and options, and the names of fleets and tails.
_fleettwin() {
  local candidate words=()
  # Bash cuts HOST:PORT at the colon, so the line is split again.
  read -ra words <<<"${COMP_LINE:0:COMP_POINT}x"
  words[-1]=${words[-1]%x}
  COMPREPLY=()
  while IFS= read -r candidate; do
    COMPREPLY+=("$(printf '%q' "$candidate")")
  done < <("${words[0]}" __complete "${words[@]:1}" 2>/dev/null)
}
complete -o default -F _fleettwin fleettwin
