#!/usr/bin/env bash
# `sweep --faults` and `run --fault`.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# Only one rule counts, so what it can and cannot see is known: a line is 606 cycles of FCDS.
write_scenario() {
    cat >s.yaml <<'END'
board: sync-timing
for: 8 lines
drive: {D0: 1}
checks: [{check: ratio, id: own.line, clock: FCDS, base: HD, edges: 606}]
severities: {"*": note, own.line: error}
END
}

expect_fate() {
    expect_json "$1" ".runs[] | select(.vars.fault == \"$2\") | .fate" "$3"
}

test_each_fault_has_its_fate_in_each_format() {
    need jq xmllint
    write_scenario
    expect_status 1 "$EDGEWISE" sweep s.yaml --faults --report r.json --report r.xml --report r.html
    expect_fate r.json FCDS=0 caught
    expect_fate r.json FCDS+5us caught
    expect_fate r.json FH1=1 escaped
    expect_fate r.json FH1=x escaped
    expect_fate r.json VCC=5V harmless
    expect_fate r.json D0=1 harmless
    expect_fate r.json D0=0 escaped
    expect_fate r.json D1=1 setting
    expect_json r.json '.runs[] | select(.vars.fault == "FCDS=0") | .caught_by' own.line
    expect_text stdout 'No rule caught these faults' FH1=1
    expect_no_text stdout FCDS=0
    expect_text r.html '<code>FH1=1</code>' '<code>own.line</code>'
    xmllint --xpath '//testcase[@name="fault = FH1=1"]/failure/@message' r.xml >message
    expect_text message 'no rule caught FH1 stuck at 1'

    # The command of an escape repeats it, and shards join to the same report.
    expect_status 0 sh -c "$(jq -r '.runs[] | select(.vars.fault == "FH1=1") | .command' r.json)"
    for k in 1 2; do
        expect_status 1 "$EDGEWISE" sweep s.yaml --faults --shard $k/2 --report "$k.json"
    done
    expect_status 1 "$EDGEWISE" merge 1.json 2.json --report merged.json
    expect_same merged.json r.json
}

test_a_voltage_is_a_setting_only_within_its_operating_range() {
    need jq
    printf '%s\n' 'board: lc9931b' 'for: 1us' 'severities: {"*": note}' >s.yaml
    expect_status 1 "$EDGEWISE" sweep s.yaml --faults --report r.json
    expect_fate r.json OG=5V setting
    expect_fate r.json OG=0V escaped
    expect_fate r.json VDD=5V escaped
}

test_a_scenario_that_fails_by_itself_proves_nothing() {
    write_scenario
    sed -i 's/606/607/; s/8 lines/3 lines/' s.yaml
    expect_status 2 "$EDGEWISE" sweep s.yaml --faults
    expect_text stdout 'own.line is broken with no fault'
}

test_a_fault_on_the_command_line() {
    write_scenario
    expect_status 1 "$EDGEWISE" run s.yaml --fault FCDS=0@5lines --report r.json
    expect_json r.json '[.violations[] | select(.rule == "own.line") | .line] | min >= 6'
    expect_status 0 "$EDGEWISE" run s.yaml --fault FCDS=0@9lines
    expect_status 2 "$EDGEWISE" run s.yaml --fault FCDS=2
    expect_text stderr '--fault FCDS=2: a level is 0, 1, z, x or volts'
    expect_status 2 "$EDGEWISE" run s.yaml --fault FCDST=0
    expect_text stderr "did you mean 'FCDS'"
    expect_status 2 "$EDGEWISE" run s.yaml --fault FCDS
    expect_status 2 "$EDGEWISE" sweep s.yaml s.yaml --faults
}

run_tests
