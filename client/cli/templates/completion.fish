# Completes fleettwin's commands and options, and the names of fleets and tails.
function __fleettwin_candidates
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    $words[1] __complete $words[2..-1] "$typed" 2>/dev/null | string match -r '.+'
    or __fish_complete_path "$typed"
end
complete -c fleettwin -f -a '(__fleettwin_candidates)'
