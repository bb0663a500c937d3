# Bash completion for edgewise. Commands, options and names come from the command itself.
# shellcheck shell=bash

# _edgewise_listed HEADING COMMAND...: the first word of each row under headings that match.
_edgewise_listed() {
    "${@:2}" 2>/dev/null |
        awk -v heading="^($1)" '/^[^ ]/ { wanted = $0 ~ heading } wanted && /^  [^ ]/ { print $1 }'
}

# With no match, the shell falls back to file names.
_edgewise() {
    local program=${1/#\~/$HOME} word=$2 before=$3 command=${COMP_WORDS[1]} choices=
    if ((COMP_CWORD == 1)); then
        choices="$(_edgewise_listed Commands "$program" --help) --help --version"
    elif [[ $word == -* ]]; then
        choices=$(_edgewise_listed Options "$program" "$command" --help)
    else
        if [[ $before == = ]]; then before=${COMP_WORDS[COMP_CWORD - 2]}; fi
        case $before in
        --board) choices=$(_edgewise_listed Boards "$program" describe) ;;
        --chip) choices=$(_edgewise_listed Chips "$program" describe) ;;
        --rules) choices="$(_edgewise_listed 'Chips|Rule' "$program" describe) $(compgen -f -- "$word" | grep -E '\.(yaml|sdf|sdf\.gz)$')" ;;
        describe) choices=$(_edgewise_listed . "$program" describe) ;;
        standard) choices='ntsc pal' ;;
        esac
    fi
    mapfile -t COMPREPLY < <(tr -s ' ' '\n' <<<"$choices" | awk -v word="$word" \
        'NF && substr($0, 1, length(word)) == word')
}

complete -o default -o bashdefault -F _edgewise edgewise
