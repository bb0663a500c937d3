#!/usr/bin/env bash
# Programs and files written for version 1.0 still work, and mean the same.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/installed.sh
. "$EW_SOURCE/testbenches/tests/installed.sh"

frozen=$EW_SOURCE/testbenches/tests/compatibility

# Words arrive at 33, 66, 99, 132 and 165 ns, and only 99 is within 2 ns before a clock.
test_a_client_of_the_core() {
    build_client client "$frozen/core_client.c" edgewise-core
    expect_status 0 ./client
    expect_equal "$(<stdout)" $'no error: link.bus is 5 after 20 clocks\nlink.setup at 100 ns'
}

test_a_testbench_program() {
    build_client client "$frozen/testbench_client.c" edgewise
    expect_status 0 ./client --strict
    expect_status 1 ./client --set line=280
    expect_text stdout lz93n61.exst-disabled-range
}

test_a_scenario() {
    expect_status 0 edgewise run "$frozen/scenario.yaml" --set line=19
    expect_status 1 edgewise run "$frozen/scenario.yaml"
}

test_a_rules_file() {
    expect_status 1 edgewise check "$frozen/capture.vcd" --rules "$frozen/rules.yaml" \
        --report report.json
    expect_json report.json '[.violations[] | [.rule, .time_ps]]' '[["bus.setup",20000]]'
}

# Each field of a report with its type, whichever rule, measurement or violation has it.
fields_of() {
    jq -r 'paths(scalars) as $path | ($path | map(if type == "number" then "N" else . end)
        | if .[0] == "rules" or .[0] == "measurements" then .[1] = "ID" else . end
        | join(".")) + " " + (getpath($path) | type)' "$1" | sort -u
}

test_a_json_report_keeps_its_fields_and_findings() {
    local findings='[.format, .end_ps, (.violations[] | [.rule, .severity, .frame, .line, .signals[0]])]'
    expect_status 1 edgewise run "$frozen/scenario.yaml" --report report.json
    expect_equal "$(comm -23 <(fields_of "$frozen/report.json") <(fields_of report.json))" ''
    expect_json report.json "$findings" "$(jq -c "$findings" "$frozen/report.json")"
}

use_installation
run_tests
