#!/bin/bash
# Input levels, power and temperature, in runs and in captures. The limits are the datasheets'.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# report COMMAND...: what it breaks of the chips' rules, with repeats.
report() {
    "$EDGEWISE" "$@" --report report.json >stdout || (($? == 1))
    jq -r '[.violations[].rule | select(startswith("lz"))] | join(" ")' report.json
}

# breaks RULES DURATION DRIVE [OPTION...]
breaks() {
    printf 'board: sync-timing\nfor: %s\ndrive: {%s}\n' "$2" "$3" >scenario.yaml
    expect_equal "$(report run scenario.yaml "${@:4}")" "$1"
}

LEVEL=lz93n61.input-level

test_an_input_that_stays_between_its_thresholds() {
    breaks $LEVEL 2ms "D0: [0 V, {at: 10us, level: 3.3 V}]"
    expect_text stdout "input D0 of lz93n61 stays at 3.3 V" "at most 1.5 V" "at least 3.5 V"
    expect_json report.json '.violations[0] | [.time_ps, .signals[0]]' '[10000000,"D0"]'
    breaks $LEVEL 20us "D0: [0 V, {at: 10us, level: 3.49 V}]"
    breaks $LEVEL 20us "D0: 1.51 V"
    breaks "" 20us "D0: [1.5 V, {at: 10us, level: 3.5 V}]"
}

test_a_dip_is_reported_with_its_length() {
    breaks $LEVEL 30us "EXST: [5 V, {at: 10us, level: 3 V, for: 1us}]"
    expect_text stdout "was at 3 V, between its thresholds, for 1 µs"
    breaks $LEVEL 30us "D0: [0 V, {at: 10us, level: 3.3 V, for: 20ns}]"
    breaks "" 30us "D0: [5 V, {at: 10us, level: 3.45 V, for: 20ns}]"
}

test_an_edge_may_be_slow_but_not_too_slow() {
    breaks "" 30us "D0: [5 V, {at: 10us, level: 2.5 V}, {at: 12us, level: 0 V}]"
    breaks lz93n61.slow-edge 30us "D0: [5 V, {at: 10us, level: 2.5 V}, {at: 12.01us, level: 0 V}]"
    expect_text stdout "warning: input D0 of lz93n61 took 2.01 µs to fall" "1.5 V and 3.5 V"
    breaks "" 30us "D0: [5 V, {at: 10us, level: 2.5 V}, {at: 19us, level: 0 V}]" \
        --set lz93n61.longest-edge=9us
}

test_a_crossing_that_stands_still_is_a_level() {
    breaks lz93n61.slow-edge 60us "D0: [0 V, {at: 10us, level: 3.3 V}, {at: 30us, level: 5 V}]"
    breaks $LEVEL 60us "D0: [0 V, {at: 10us, level: 3.3 V}, {at: 30.1us, level: 5 V}]"
    breaks $LEVEL 60us "D0: [0 V, {at: 10us, level: 2 V}, {at: 11us, level: 3.3 V},
        {at: 25us, level: 3.2 V}, {at: 40us, level: 5 V}]"
    breaks lz93n61.slow-edge 99us "D0: [0 V, {at: 10us, level: 2 V}, {at: 35us, level: 2.5 V},
        {at: 60us, level: 3 V}, {at: 85us, level: 5 V}]"
}

test_a_schmitt_input_may_cross_slowly() {
    breaks "" 2ms "VRI: [0 V, {at: 10us, level: 2 V}, {at: 900us, level: 3 V}, {at: 1.8ms, level: 5 V}]"
    breaks "" 30us "VRI: [5 V, {at: 10us, level: 3 V, for: 5us}]"
    breaks lz92e60.input-level 30us "VRI: [0 V, {at: 10us, level: 3.3 V, for: 5us}]"
    breaks lz92e60.input-level 2ms "VRI: [0 V, {at: 10us, level: 3.3 V}, {at: 1.5ms, level: 5 V}]"
}

test_x() {
    breaks "" 2ms "D0: [x, {at: 1ms, level: 0}]"
    breaks $LEVEL 2ms "D0: [x, {at: 1.01ms, level: 0}]"
    breaks lz92e60.input-level 10us "CPMD: x"
    expect_text stdout "input CPMD of lz92e60 stays at X"
    breaks $LEVEL 20us "D0: {at: 10us, level: x, for: 1ns}"
}

test_a_companion_judges_a_fault_at_x() {
    expect_status 1 "$EDGEWISE" run --board sharp-camera --for 1line --fault OFDX=x@10us
    expect_text stdout "input OFDX of vertical-driver stays at X"
}

# slow_trigger LINE MIDDLE HIGH LOW: EXST leaves HIGH 50 ns before LINE begins, and is LOW 100 ns on.
slow_trigger() {
    echo "EXMD: 1, EXST: [$3, {at: {line: $(($1 - 1)), after: 63.5us}, level: $2},
        {at: {line: $1, after: 50ns}, level: $4}, {at: {line: $(($1 + 1)), after: 30us}, level: $2},
        {at: {line: $(($1 + 1)), after: 30.1us}, level: $3}]"
}

test_model_and_rules_take_a_slow_edge_as_one_at_its_end() {
    local levels
    for levels in "2.5V 5V 0V" "x 1 0"; do
        # shellcheck disable=SC2086
        breaks "lz93n61.exst-disabled-range lz93n61.mode-not-established" 21lines \
            "$(slow_trigger 18 $levels)"
        expect_json report.json '.violations[0].signals' '["EXST"]'

        # In line 19 it is legal, and gives one pulse of OFDX in line 20.
        # shellcheck disable=SC2086
        breaks lz93n61.mode-not-established 282lines "$(slow_trigger 19 $levels)"
        expect_json report.json '.measurements["lz93n61.storage-time"].last * 15734.27 | floor' 261
    done
}

WORD="{at: {line: 5}, word: 0xb0, clock: D1, latch: D0}"

test_a_power_cycle_loses_the_serial_word() {
    local supplies="lz92e60.supply-range lz93n61.supply-range"
    local cycle="PSMD: 0, VCC: {at: 2ms, level: 4.49 V, for: 1ms}"

    breaks "$supplies lz93n61.mode-not-established" 5ms "$cycle, D2: $WORD" --wave wave.vcd
    expect_equal "$(awk '/^#/ { time = substr($0, 2) + 0 } /^#/ && time > 2e9 && time < 3e9' wave.vcd)" ""
    breaks "$supplies" 40ms "$cycle, D2: [$WORD, {at: 3.1ms, word: 0xb0, clock: D1, latch: D0}]"
    expect_json report.json '.measurements["lz93n61.storage-time"].last * 1000 | round' 1
}

test_each_board_recovers_from_a_power_cycle_in_both_clock_modes() {
    local board supply mode
    for board in sync-timing:VCC genlock:VCC defect-compensator:VCC sanyo-camera:VDD; do
        supply=${board#*:}
        echo "{board: ${board%:*}, drive: {$supply: {at: 123.456us, level: 0 V, for: 100us}}}" >s.yaml
        for mode in "" --every-edge; do
            expect_status 1 "$EDGEWISE" run s.yaml --for 12lines $mode --report r.json --wave "w$mode.vcd"
            jq .rules r.json >"rules$mode"
        done
        expect_same rules rules--every-edge
        expect_same w.vcd w--every-edge.vcd
    done
}

test_a_mode_that_is_chosen_after_power_on_is_established() {
    local pin
    for pin in "EXMD: {at: 100us, level: 1}" "PSMD: {at: 100us, level: 0}"; do
        breaks "" 30lines "$pin" --wave wave.vcd
        expect_equal "$(grep -c '^x' wave.vcd || true)" 0
    done
}

test_temperature() {
    local both="lz92e60.temperature lz93n61.temperature"
    breaks "" 1line "" --set temperature=70
    breaks "$both" 1line "" --set temperature=70.1
    breaks "" 1line "" --set temperature=-10
    breaks lz92e60.temperature 1line "" --set temperature=-20
    breaks "$both" 1line "" --set temperature=-20.1
    expect_equal "$(report run --board sharp-camera --for 1line --set temperature=120)" "$both"
    expect_equal "$(report run --board defect-compensator --for 1line --set temperature=71)" \
        lz92b31.temperature
}

# scope HIGH: a noisy pulse on D0 at 100 MS/s, whose edges take 200 ns.
scope() {
    awk -v high="$1" 'BEGIN { print "time,D0"
        for (i = 0; i < 3000; i++) {
            part = (i < 1500 ? i - 1000 : 2000 - i) / 20
            printf "%.8f,%.3f\n", i * 1e-8, high * (part < 0 ? 0 : part > 1 ? 1 : part) + 0.04 * sin(i * i)
        } }' >scope.csv
}

test_a_scope_shows_a_3v3_microcontroller() {
    scope 3.3
    expect_equal "$(report check scope.csv --rules lz93n61)" $LEVEL
    expect_text stdout "input D0 of lz93n61 was at 3.3"
    expect_equal "$(report run --board sync-timing --for 30us --stimulus scope.csv)" $LEVEL
    expect_equal "$(report run --board sync-timing --for 30us --stimulus scope.csv --threshold 1.6)" ""
    scope 5
    expect_equal "$(report check scope.csv --rules lz93n61)" ""
    expect_json report.json '.rules["lz93n61.input-level"].evaluations' 1
    expect_equal "$(report check scope.csv --rules lz93n61 --set temperature=85)" lz93n61.temperature
    expect_equal "$(report run --board sync-timing --for 30us --stimulus scope.csv)" ""
}

test_noise_on_a_supplys_ramp_is_no_power_cycle() {
    awk 'BEGIN { print "time,VCC"
        for (i = 0; i < 20000; i++) printf "%.8f,%.3f\n", i * 1e-8, 4.45 + i * 5e-6 + 0.04 * sin(i * i) }' >ramp.csv
    expect_status 1 "$EDGEWISE" check ramp.csv --rules lz93n61
    expect_text stdout "[lz93n61.supply-range]"
}

test_power_cycles_are_limited() {
    echo '{board: {chips: {lz92b31: }}, for: 2ms,
        drive: {VCC: {at: 0.5us, level: 0 V, for: 0.1us, every: 1us}}}' >s.yaml
    expect_status 2 "$EDGEWISE" run s.yaml
    expect_text stderr "lz92b31 is past the limit of 1000 power cycles"
}

# dump CHANGES: of EXST (s), EXMD (m) and VCC (v), in microseconds.
dump() {
    # shellcheck disable=SC2016
    echo '$timescale 1us $end $var wire 1 s EXST $end $var wire 1 m EXMD $end' \
        '$var real 64 v VCC $end $enddefinitions $end' "$1" >dump.vcd
    report check dump.vcd --rules lz93n61
}

test_dumps() {
    expect_equal "$(dump '#0 xs xm r5 v #20 1s 0m #100')" ""
    expect_equal "$(dump '#0 1s xm r5 v #100')" $LEVEL
    expect_equal "$(dump '#0 1s 0m r5 v #20 xm #30 0m #100')" $LEVEL
    expect_equal "$(dump '#0 1s 0m r5 v #10 1m #20 xm #30 1m #100')" $LEVEL
    expect_equal "$(dump '#0 1s 0m r5 v #10 1m #20 xm #21 0m #100')" ""
    expect_equal "$(dump '#0 1s 0m r5 v #20 0s #100')" lz93n61.exst-prohibited
    expect_equal "$(dump '#0 1s 0m r5 v #10 r0 v #20 0s #100')" lz93n61.supply-range
}

run_tests
