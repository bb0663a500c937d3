#!/usr/bin/env bash
# Wrong scenarios and command lines, limits, outputs that cannot be written, and Ctrl-C.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

SHORT=(run --board sync-timing --for 3lines)

# refused MESSAGE: a.yaml is.
refused() {
    expect_status 2 "$EDGEWISE" run a.yaml
    expect_text stderr "$1"
}

# wrong LINE MESSAGE: a scenario with this as its second line is refused.
wrong() {
    printf 'board: sync-timing\n%s\n' "$1" >a.yaml
    refused "a.yaml:$2"
}

# misused MESSAGE ARGUMENT...
misused() {
    expect_status 2 "$EDGEWISE" "${@:2}"
    expect_text stderr "$1"
}

expect_no_strays() {
    expect_equal "$(find . -type f ! -name stdout ! -name stderr -printf '%f\n' | sort | xargs)" "$1"
}

test_wrong_names_get_the_nearest() {
    wrong 'driev: {}' "2:1: unknown key 'driev'; did you mean 'drive'?"
    wrong 'drive: {EXTS: 0}' "2:9: unknown input pin 'EXTS'; did you mean 'EXST'?"
    wrong 'drive: {EXST: {levle: 0}}' "2:16: unknown key 'levle'; did you mean 'level'?"
    wrong 'drive: {EXST: {at: {line: 526}, level: 0}}' '2:27: there is no line 526: NTSC has lines 1 to 525'
    wrong 'set: {standrd: pal}' "2:7: unknown setting 'standrd'; did you mean 'standard'?"
    wrong 'set: {standard: secam}' "2:7: standard cannot be 'secam'; sync-timing takes ntsc|pal"
    wrong 'faults: [{hold: CSINC, level: 0}]' "2:17: unknown net 'CSINC'; did you mean 'CSYNC'?"
    wrong $'vars: {line: 1}\nfor: $lien' "3:6: unknown variable 'lien'; did you mean 'line'?"
    wrong 'drive: {EXST: {duration: 1us}}' "2:16: unknown key 'duration'"
    expect_text stderr '(valid here: at, level, for,'
    wrong 'for: 4 feilds' 2:6:
    expect_text stderr field
    echo 'board: sync-timming' >a.yaml
    refused "a.yaml:1:8: unknown board 'sync-timming'; did you mean 'sync-timing'?"
}

test_wrong_values_are_explained() {
    wrong 'for: 20' 2:6:
    expect_text stderr unit
    wrong 'for: 6 h' 2:6:
    expect_text stderr '5.1 hours'
    wrong 'for: 0' '2:6: this time must be longer than zero'
    wrong 'format: 2' '2:9: this version of Edgewise reads format 1'
    wrong 'drive: {HD: 1}' '2:9: HD is an output of lz92e60'
    wrong 'drive: {EXST: 2}' "2:15: '2' is not a level"
    wrong 'drive: {EXST: 0, exst: 1}' '2:18: repeated key'
    wrong 'drive: {EXST: {at: 1ms}}' "2:15: the key 'level' is missing"
    wrong 'drive: {EXST: {level: 0, for: 2us, every: 2us}}' "2:43: 'every' must be longer"
    wrong 'drive: {D2: {word: 256}}' '2:20: 256 is out of range'
    wrong 'checks: {check: alive, edge: rising HD, limit: 1us}' "2:30: unknown signal 'rising HD'"
    expect_text stderr "an edge is 'rise NAME'"
    wrong 'checks: {check: range, signal: VCC, values: 5 V}' "2:45: '5 V' is not a number (for values"
    wrong 'checks: {check: width, edge: HD, time: 1us..2us}' '2:40: write a range as {least'
    wrong 'checks: {id: tv.sync-width, check: known, signal: HD}' '2:14: tv.sync-width is a built-in'
    wrong 'drive: [EXST]' '2:8: expected keys with values, not a list'
    wrong 'faults: [{swap: [HD, VCC]}]' '2:17: of HD and VCC, only one carries volts'
}

test_bad_yaml_is_placed() {
    wrong 'board: genlock' "2:1: repeated key 'board'; it is in line 1 too"
    wrong $'drive:\n  FRS: 1\nset:\n\tstandard: pal' '5:1: this line is indented with a tab'
    wrong 'drive: {EXMD: 1' '3:1: not valid YAML'
    wrong $'---\nfor: 1ms' '3:1: a second YAML document'
    wrong 'set: &a {b: *a}' '2:13: no anchor &a is complete'
    wrong 'waive: [*.test-pin]' '2:10: YAML takes this for an alias; quote'
    : >a.yaml
    refused 'a.yaml: the file is empty'
    echo '# only this' >a.yaml
    refused 'a.yaml: the file is empty'
    echo 'for: 1ms' >a.yaml
    refused "the key 'board' is missing"
    misused missing.yaml run missing.yaml
}

test_limits() {
    wrong "set: $(printf '[%.0s' {1..5000})" '2:37: nested past the limit of 32 levels'

    echo 'a0: &a0 [x, x, x, x, x, x, x, x, x, x]' >a.yaml
    for i in {1..30}; do
        echo "a$i: &a$i [$(printf "*a$((i - 1)), %.0s" {1..9}) x]" >>a.yaml
    done
    refused 'past the limit of 500000 values'

    printf 'vars: {a: %s}\nfor: "%s"\n' "$(printf 'x%.0s' {1..9000})" "$(printf '$%.0sa ' {1..9000})" >a.yaml
    refused 'variables grow the file past the limit of 16 MiB'

    printf 'set: [%s]\n' "$(printf '&a%s x, ' {0..10000})" >a.yaml
    refused 'past the limit of 10000 anchors'

    wrong "severities: {$(printf 'r%s: note, ' {0..10000})}" '2:13: 10001 entries are past the limit'

    head -c 17M /dev/zero | tr '\0' '#' >a.yaml
    refused limit
}

test_a_scenario_reads_the_same_however_it_was_saved() {
    sed 's/30us/30µs/; s/^for:.*/for: 40 lines/; s/frame: 2/frame: 1/' "$EXAMPLES/exst-line-18.yaml" >clean
    local form forms=(cat 'sed s/$/\r/' 'sed 1s/^/\xef\xbb\xbf/' 'iconv -f utf-8 -t utf-16'
        'iconv -f utf-8 -t cp1252' 'unexpand -t2 --first-only' 'sed s/\x20/\xc2\xa0/g'
        'sed 1s/.*/\x60\x60\x60yaml/;/line,/s/$/\n\x60\x60\x60/')
    for form in "${forms[@]}"; do
        $form <clean >a.yaml
        expect_status 1 "$EDGEWISE" run a.yaml
        [[ -e first ]] || cp stdout first
        expect_same stdout first
    done
}

test_wrong_command_lines() {
    misused Usage:
    misused "unknown command 'rnu'; did you mean 'run'?" rnu
    misused "unknown option '--wav'; did you mean '--wave'?" run --wav a.vcd
    misused "'run' does not take --chip" run --chip lz93n61
    misused '--for needs a value' run --for --strict
    misused '--for is given twice' "${SHORT[@]}" --for=1ms
    misused '--set takes KEY=VALUE' run --set pal
    misused '--seed: ' "${SHORT[@]}" --seed many
    misused "unexpected argument 'b'" run a b
    misused 'give a scenario or --board' run
    misused '--trace needs --wave' "${SHORT[@]}" --trace HD
    misused 'has no camera' "${SHORT[@]}" --picture a.png
    misused "did you mean 'line'?" run "$EXAMPLES/exst-line-18.yaml" --set lien=3
    misused "'' is not" run "$EXAMPLES/exst-line-18.yaml" --set line=
    misused 'use --board genlock' run genlock
    misused 'write 4fields' run --board genlock --for 4 fields
    misused 'not a format of --wave' "${SHORT[@]}" --wave a.csv
    expect_no_strays ''
}

test_an_output_may_not_be_an_input_or_another_output() {
    echo '{"board": "sync-timing"}' | tee a.json >kept
    ln -s a.json link.vcd
    misused 'also an input' run a.json --report ./a.json
    misused 'also an input' run a.json --wave link.vcd
    misused 'also an input' "${SHORT[@]}" --stimulus link.vcd --wave link.vcd
    misused 'given twice' "${SHORT[@]}" --report b.json --report ./b.json
    misused 'given twice' "${SHORT[@]}" --report - --wave -
    expect_same a.json kept
    expect_no_strays 'a.json kept'
}

test_an_output_may_not_be_a_file_that_a_setting_reads() {
    local board=(--board defect-compensator --for 1line --report b.txt)
    tee a.txt b.txt <"$EXAMPLES/defects.csv" >kept
    misused 'also an input' run "${board[@]}" --set defects=b.txt
    misused 'also an input' sweep "${board[@]}" --vary defects=a.txt,b.txt
    misused 'also an input' sweep "${board[@]}" --set defects=b.txt --margin seed=1..2
    expect_same b.txt kept
}

test_help_the_manual_and_completion_list_the_same_options() {
    local command COMP_WORDS COMP_CWORD=2 COMPREPLY
    # shellcheck source=scripts/completion.bash
    . "$EW_SOURCE/scripts/completion.bash"
    for command in run check compare info sweep merge describe; do
        expect_equal "$("$EDGEWISE" help $command)" "$("$EDGEWISE" $command --help)"
        COMP_WORDS=("$EDGEWISE" "$command" --)
        _edgewise "$EDGEWISE" -- $command
        printf '%s\n' "${COMPREPLY[@]}"
    done | sort -u >completed
    "$EDGEWISE" --help | awk '/^  --/ { print $1 }' | sort >helped
    sed 's/\\-/-/g' "$EW_SOURCE/doc/edgewise.1" |
        awk 'last == ".TP" && $2 ~ /^--/ { print $2 } { last = $0 }' | sort >manual
    expect_text helped --board
    expect_same helped completed
    expect_same helped manual
}

test_a_failed_run_leaves_earlier_outputs_whole() {
    local outputs=(--report a.json --wave a.vcd)
    echo earlier | tee a.json >a.vcd
    ln -s /dev/full full.json

    # These would take hours if the path were tried at the end.
    misused absent/b.json run --board sync-timing --for 5h "${outputs[@]}" --report absent/b.json
    misused 'No space left' run --board sync-timing --for 5h --report a.json --wave /dev/full

    misused 'No space left' "${SHORT[@]}" "${outputs[@]}" --report full.json
    misused 'unknown setting' "${SHORT[@]}" "${outputs[@]}" --set nothing=1
    expect_status 2 bash -c 'ulimit -f 1; exec "$@"' - "$EDGEWISE" "${SHORT[@]}" "${outputs[@]}" --quiet
    expect_status 2 bash -c 'exec "$@" >/dev/full' - "$EDGEWISE" "${SHORT[@]}" "${outputs[@]}"
    expect_status 2 bash -c 'exec "$@" >/dev/full' - "$EDGEWISE" describe
    expect_equal "$(cat a.json a.vcd | xargs)" 'earlier earlier'
    expect_no_strays 'a.json a.vcd'
}

test_a_closed_pipe_is_an_error() {
    "$EDGEWISE" run --board sync-timing --for 5h --wave - 2>stderr | head -c 1 >/dev/null ||
        expect_equal "${PIPESTATUS[0]}" 2
    expect_text stderr 'Broken pipe'
}

test_a_report_on_standard_output_stands_alone() {
    expect_status 0 "$EDGEWISE" "${SHORT[@]}" --report -
    expect_json stdout .format 1
    expect_text stderr PASS
}

test_a_fault_must_suit_its_net() {
    wrong 'faults: [{swap: [HD, HD]}]' '2:17: a swap needs two different nets'
    wrong 'faults: [{hold: HD, level: 3 V}]' '2:17: HD is logic'
    wrong 'faults: [{hold: VCC, level: z}]' '2:17: VCC carries volts'
}

# An unfinished output may have no name, so look through the process's descriptors.
has_written() {
    [[ -n $(find "/proc/$1/fd" -lname "$PWD/*" -exec test -s {} \; -print) ]]
}

test_ctrl_c_leaves_a_waveform_and_a_report() {
    local status=0
    "$EDGEWISE" run --board sync-timing --for 60s --wave a.vcd --report a.json >stdout &
    eventually has_written $!
    kill -INT $!
    wait $! || status=$?
    expect_equal $status 2
    expect_json a.json '.interrupted and .end_ps > 0'
    expect_equal "$(grep '^#' a.vcd | tail -n 1)" "#$(jq .end_ps a.json)"
    expect_no_strays 'a.json a.vcd'
}

test_a_terminal_gets_a_progress_bar() {
    need script
    script -qec true /dev/null </dev/null || skip "there are no pseudo-terminals here"
    mkfifo keys
    TERM=xterm script -qefc "exec '$EDGEWISE' run --board sync-timing --for 5h" screen <keys >/dev/null &
    exec 3>keys
    until grep -qs ' left ' screen; do
        kill -0 $!
        sleep 0.1
    done
    printf '\003' >&3
    wait $! || true
    grep -qi interrupted screen
}

run_tests
