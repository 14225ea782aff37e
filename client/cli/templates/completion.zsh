#compdef fleettwin
# Completes fleettwin's commands and options, and the names of fleets and tails.
_fleettwin() {
  local -a candidates
  candidates=(${(f)"$("${words[1]}" __complete "${(@Q)words[2,CURRENT]}" 2>/dev/null)"})
  compadd -a candidates || _files
}
compdef _fleettwin fleettwin
