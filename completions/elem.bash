# Completion of impdump, impgen and impfuzz for bash. It asks the command for its options and names.

# Usage: _elem_words PREVIOUS CURRENT PROGRAM [COMMAND]. Prints nothing where a file is due.
_elem_words() {
    local previous=$1 current=$2 program=$3
    shift 2
    case ${program##*/}:$previous in
    impdump:-e | impdump:--field | impdump:--explain) "$program" --list-fields | cut -f1 ;;
    impdump:-T | impdump:--format) echo tree summary json fields csv notation smtp dot html ;;
    impdump:--color) echo auto always never ;;
    impdump:--as) echo capture imp elements cdt mule mail news nntp p1 hex ;;
    impgen:--checksum) echo fletcher internet zero ;;
    impgen:--tags) echo explicit implicit ;;
    impfuzz:--kind) echo imp cdt mule news p1 pcap ;;
    impfuzz:--layer) echo elements sharing messages documents pmul CompressedData envelope mixer p1 news batches ;;
    impfuzz:-m | impfuzz:--mutator) "$program" mutate --list | awk '{ print $1 }' ;;
    *)
        if [[ $current == -* ]]; then
            "$@" --help | sed -n 's/^  \(-., \)\{0,1\}\(--[a-z0-9-]*\).*/\2/p'
        elif [[ $# == 1 && ${program##*/} != impdump ]]; then
            "$program" --help | sed -n '/^Commands/,/^$/s/^  \([a-z0-9]*\) .*/\1/p'
        elif [[ $previous == case ]]; then
            "$program" case --list | awk '{ print $1 }'
        fi
        ;;
    esac 2>/dev/null
}

_elem() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command=("$1")
    # bash makes a word of the "=" in --option=value.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    [[ ${1##*/} == impdump ]] || ((COMP_CWORD < 2)) || command+=("${COMP_WORDS[1]}")
    mapfile -t COMPREPLY < <(compgen -W "$(_elem_words "$previous" "$current" "${command[@]}")" -- "$current")
}

complete -o default -F _elem impdump impgen impfuzz
