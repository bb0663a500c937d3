#!/usr/bin/env bash
# What the outside formats ask of us: YAML 1.2 with merge keys, JSON, and Jenkins's JUnit schema.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

test_yaml_nulls_merge_keys_and_surrogate_pairs() {
    need jq
    cat >s.yaml <<'END'
board: sync-timing
for: 20 lines
drive: Null
faults: NULL
checks:
  - &wide {check: width, id: own.a, edge: rise HD, time: {least: 1us}, summary: "\ud83d\ude00 \\ud83d"}
  - {<<: [{id: own.b}, *wide], time: {least: 60us}}
END
    expect_status 1 "$EDGEWISE" run s.yaml --report r.json
    expect_json r.json '[.rules["own.a", "own.b"].status]' '["passed","failed"]'
    expect_json r.json '.rules["own.b"].summary' '😀 \ud83d'
    echo '<<: 3' >s.yaml
    expect_status 2 "$EDGEWISE" run s.yaml
    expect_text stderr "s.yaml:1:5: '<<' takes a map"
}

# expect_attributes FILE ELEMENT NAME...: the element has no attribute but these.
expect_attributes() {
    expect_equal "$(xmllint --xpath "count(//$2/@*[not(contains(' ${*:3} ', concat(' ', name(), ' ')))])" "$1")" 0
}

# The attributes are those that junit-10.xsd, of Jenkins's xUnit plugin, allows.
test_junit_keeps_to_the_jenkins_schema() {
    need xmllint
    expect_status 1 "$EDGEWISE" run "$EXAMPLES/exst-line-18.yaml" --report run.xml
    expect_status 1 "$EDGEWISE" sweep "$EXAMPLES/exst-line-18.yaml" --vary seed=1 --report sweep.xml
    for file in run.xml sweep.xml; do
        expect_attributes $file testsuites name time tests failures errors
        expect_attributes $file testsuite name time tests failures errors skipped
        expect_attributes $file testcase name time classname
        expect_attributes $file failure type message
        expect_attributes $file skipped type message
    done
}

run_tests
