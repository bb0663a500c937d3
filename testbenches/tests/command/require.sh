#!/usr/bin/env bash
# --require and `require:`: a rule that saw nothing cannot pass for one that held.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# CLK runs, and EN never moves.
write_capture() {
    cat >c.vcd <<'END'
$timescale 1ns $end $var wire 1 ! CLK $end $var wire 1 " EN $end $enddefinitions $end
#0 0! 0" #100 1! #200 0! #300 1! #400 0! #500
END
    cat >r.yaml <<'END'
checks:
  - {check: width, id: own.clock, edge: rise CLK, time: {least: 50ns}}
  - {check: width, id: own.enable, edge: rise EN, time: {least: 50ns}}
END
}

test_a_rule_that_saw_nothing_fails_only_if_required() {
    write_capture
    expect_status 0 "$EDGEWISE" check c.vcd --rules r.yaml --require own.clock
    expect_status 1 "$EDGEWISE" check c.vcd --rules r.yaml --require 'own.*' --report r.json
    expect_json r.json '[.violations[] | .rule, .what]' \
        '["require.unmet","own.enable is required, but was never exercised"]'
    echo 'require: [own.enable]' >>r.yaml
    expect_status 1 "$EDGEWISE" check c.vcd --rules r.yaml
}

test_no_wide_policy_hides_it() {
    write_capture
    printf '%s\n' 'require: "*"' 'waive: ["*"]' 'severities: {"*": note}' >>r.yaml
    expect_status 1 "$EDGEWISE" check c.vcd --rules r.yaml
}

test_a_glob_that_matches_nothing_is_refused() {
    write_capture
    expect_status 2 "$EDGEWISE" check c.vcd --rules r.yaml --require own.clok
    expect_text stderr "did you mean 'own.clock'"
}

test_in_runs_and_sweeps() {
    local required=(--for 30lines --require lz93n61.exst-disabled-range)
    expect_status 1 "$EDGEWISE" run --board sync-timing "${required[@]}"
    expect_status 1 "$EDGEWISE" sweep --board sync-timing "${required[@]}" --vary seed=1,2
    expect_text stdout '--require lz93n61.exst-disabled-range'
    expect_status 0 "$EDGEWISE" run "$EXAMPLES/exst-any-line.yaml" --set line=17 "${required[@]}"
}

run_tests
