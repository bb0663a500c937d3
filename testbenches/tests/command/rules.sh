#!/usr/bin/env bash
# Checks written in YAML, in rules files and in scenarios, and the examples that use checks.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

RULES=$EW_SOURCE/testbenches/tests/fuzz/rules
WRONG_COUNTS_AND_LEVELS=(ticks=11 early=4 late=3 'until=fall B' level=0 other=B 'second=fall B'
    'fourth=rise B' volts=3.29)

# A has a period of 100 ns and is high for 40, B is A 30 ns later, and C has a period of 10 ns.
write_capture() {
    local time
    # shellcheck disable=SC2016
    {
        echo '$timescale 1ps $end'
        printf '$var wire 1 %s %s $end\n' a A b B c C l LOW f FLOATING
        echo '$var real 64 v VCC $end $enddefinitions $end'
        echo '#0 0a 0b 0c 0l zf r3.3 v'
        for ((time = 10; time < 1000; time += 5)); do
            echo "#${time}000 $((time % 10 == 0))c"
            case $((time % 100)) in
            10) echo 1a ;;
            40) echo 1b ;;
            50) echo 0a ;;
            80) echo 0b ;;
            esac
        done
    } >in.vcd
}

check() {
    local status=$1
    shift
    expect_status "$status" "$EDGEWISE" check in.vcd --report out.json --rules "$@"
}

test_every_check_passes_at_its_limit() {
    write_capture
    check 0 "$RULES/every-check.yaml"
    expect_json out.json '[.rules[] | select(.evaluations > 0)] | length' 27
}

test_every_check_fails_past_its_limit() {
    local setting settings=()
    write_capture
    for setting in gap=30.01ns skew=29.99ns high=40.01ns low=59.99ns duty=39.9 rate=10.01MHz \
        angle=107.9 known=FLOATING "${WRONG_COUNTS_AND_LEVELS[@]}"; do
        settings+=(--set "$setting")
    done
    check 1 "$RULES/every-check.yaml" "${settings[@]}"
    expect_json out.json '.rules | with_entries(select(.value.violations == 0)) | keys' '[]'
}

# The capture's signals again, on a board's inputs, where nothing is allowed for an instrument.
test_a_scenario_keeps_every_limit_to_the_femtosecond_in_both_modes() {
    local mode setting settings=()
    local broken='[.rules | to_entries[] | select(.value.origin == "user") | .value |
        select(.evaluations > 0) | .violations > 0] | [length] + unique'
    sed -E 's/\<A\>/D0/g; s/\<B\>/D1/g; s/\<C\>/D2/g; s/\<LOW\>/EXMD/' \
        "$RULES/every-check.yaml" >scenario.yaml
    cat >>scenario.yaml <<'END'
board: sync-timing
for: 1us
drive:
  D0: [0, {at: 10ns, level: 1, for: 40ns, every: 100ns}]
  D1: [0, {at: 40ns, level: 1, for: 40ns, every: 100ns}]
  D2: 100 MHz
  EXMD: 0
  EXST: x
  VCC: 3.3 V
END
    for setting in gap=30.000001ns skew=29.999999ns high=40.000001ns low=59.999999ns \
        duty=39.999999 rate=10.000001MHz angle=107.999999 known=EXST "${WRONG_COUNTS_AND_LEVELS[@]}"; do
        settings+=(--set "${setting/%B/D1}")
    done
    for mode in --shuffle --every-edge; do
        expect_status 1 "$EDGEWISE" run scenario.yaml $mode --report out.json
        expect_json out.json "$broken" '[27,false]'
        expect_status 1 "$EDGEWISE" run scenario.yaml $mode --report out.json "${settings[@]}"
        expect_json out.json "$broken" '[27,true]'
    done
}

test_a_policy_raises_waives_expects_and_stops() {
    write_capture
    check 1 "$RULES/policy.yaml"
    expect_json out.json '.rules["bus.strobe"].violations' 6
    expect_json out.json .end_ps 550000
    expect_text stdout 'error: A was high for 40 ns [bus.strobe]' 'The latch misses it.' \
        'A must stay high for at least 5 µs (the bus specification).'
}

# refuse TEXT PLACE CAUSE...
refuse() {
    echo "$1" >bad.yaml
    check 2 bad.yaml
    expect_text stderr "bad.yaml:$2:" "${@:3}"
}

test_mistakes_are_named_with_their_place() {
    local known='checks: {check: known, signal: A}'
    write_capture
    refuse 'checks: [{check: setpu}]' 1:18 setup
    refuse 'checks: [{setup: {}}]' 1:10 "'check' is missing"
    refuse 'checks: [{check: alive, edge: A}]' 1:10 "'limit' is missing"
    refuse 'checks: [{check: alive, edge: A, limt: 1ns}]' 1:34 "'limit'"
    refuse 'checks: [{check: alive, edge: A, limit: 5}]' 1:41 unit
    refuse 'checks: [{check: alive, edge: rise LOWW, limit: 1ns}]' 1:31 LOW
    refuse 'checks: [{check: width, edge: A, time: {least: 2ns, most: 1ns}}]' 1:48 above
    refuse "{$known, waive: knwon.A}" 1:44 "'known.A'"
    refuse "{$known, expect: {rule: known.A, count: 0}}" 1:68 "from 1"

    echo "{board: sync-timing, checks: [{check: order, edges: [HD, HD]}]}" >bad.yaml
    expect_status 2 "$EDGEWISE" run bad.yaml
    expect_text stderr bad.yaml:1:31: "all differ"
}

test_a_scenario_has_checks_in_both_clock_modes() {
    cat >scenario.yaml <<'END'
board: sync-timing
for: 40 lines
checks:
  - {id: my.pixels, check: ratio, clock: DOUT, base: HD, edges: 606}
  - {id: my.hd, check: width, edge: HD, time: {most: 0.05 lines}}
  - {id: my.idle, check: timeskew, reference: fall EXST, data: HD, limit: 1 line}
waive: {rule: my.hd, to: 30 lines}
expect: {rule: my.hd, from: 30 lines, count: 10}
END
    expect_status 0 "$EDGEWISE" run scenario.yaml --report computed.json
    expect_status 0 "$EDGEWISE" run scenario.yaml --report plain.json --every-edge
    expect_equal "$(jq -c '[.rules, .violations]' computed.json)" \
        "$(jq -c '[.rules, .violations]' plain.json)"
    expect_json plain.json '.rules | [.["my.pixels", "my.hd", "my.idle"].evaluations]' '[39,40,0]'
}

test_the_uart_warns_before_it_fails() {
    local uart=$EW_BUILD/testbenches/examples/uart
    expect_status 0 "$uart" --strict --set receiver=9600 --report out.json
    expect_json out.json '.rules["uart.data"].evaluations' 15
    expect_status 0 "$uart" --set receiver=9250
    expect_text stdout '[uart.margin]'
    expect_status 1 "$uart"
    expect_text stdout '[uart.stop-bit]' '[uart.data]'
}

test_the_fifo_loses_words_only_if_the_writer_ignores_full() {
    local fifo=$EW_BUILD/testbenches/examples/two_clock_fifo
    expect_status 0 "$fifo" --strict --report out.json
    expect_json out.json '.rules["fifo.order"].evaluations > 7000'
    expect_json out.json '.rules["fifo.crossing"].violations > 0'
    expect_status 1 "$fifo" --set patient=0
    expect_text stdout '[fifo.overflow]' '[fifo.order]'
}

run_tests
