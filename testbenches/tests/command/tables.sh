#!/usr/bin/env bash
# Corners of a datasheet's timing table: floating buses, an edge against itself, bursts and doubt.
# shellcheck disable=SC2016
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# judge STATUS RULES CHANGES [SAMPLE-PERIOD]: A and B start low, and times are nanoseconds.
judge() {
    echo "$2" >rules.yaml
    {
        echo '$timescale 1ns $end $var wire 1 a A $end $var wire 1 b B $end'
        echo '$var wire 4 d D [3:0] $end $enddefinitions $end'
        echo "#0 0a 0b $3"
    } >in.vcd
    expect_status "$1" "$EDGEWISE" check in.vcd --rules rules.yaml --report r.json \
        --sample-period "${4:-0ns}" --clock-error 0
}

test_a_floating_bus_is_not_zero() {
    local floats='b11 d #50 b0 d #100 1a #105 bz d #200 0a #300 1a #400' data
    for data in D '"D[1:0]"'; do
        judge 1 "checks: [{check: hold, reference: A, data: $data, limit: 20ns}]" "$floats"
        expect_json r.json '[.violations[].time_ps]' '[105000]'
    done
    judge 1 'checks: [{check: known, signal: D}]' "$floats"
    judge 0 'checks: [{check: level, reference: A, signal: A, level: 1, when: D = 0}]' "$floats"
    expect_json r.json '[.rules[].evaluations]' '[1]'
    judge 1 'checks: [{check: setup, reference: A, data: D, limit: 20ns}]' 'bz d #90 b1 d #100 1a #200'
}

test_a_pin_that_is_a_bus_has_a_range() {
    local rules='{pins: {D: data}, checks: [{check: range, signal: D, values: {least: 1, most: 5}}]}'
    judge 0 "$rules" 'bx d #10 b101 d #20 bz d #30'
    judge 1 "$rules" 'bx d #10 b110 d #30'
}

test_an_edge_does_not_answer_itself() {
    local pulses='b0 d #10 1b #100 1a #150 0a #300 1a #310' edges
    for edges in 'from: {edge: A, when: B}, to: {edge: A, when: B}' 'from: {edge: A, when: B}, to: A' \
        'from: [A, fall B], to: [A, fall B]'; do
        judge 0 "checks: [{check: interval, $edges, time: 200ns}]" "$pulses"
        judge 1 "checks: [{check: interval, $edges, time: {most: 199ns}}]" "$pulses"
    done
}

test_a_capture_that_ends_in_a_wait() {
    local wait='checks: [{check: interval, from: A, to: B, time: {most: 20ns}}]'
    local last='checks: [{check: interval, from: A, to: change B, until: fall A, time: {most: 20ns}}]'
    judge 0 "$wait" '#10 1a #15 1b #20 0a 0b #100 1a #120'
    judge 1 "$wait" '#10 1a #15 1b #20 0a 0b #100 1a #121'
    judge 0 "$last" '#10 1a #15 1b #20 0a #100 1a #120 0b #900'
    judge 1 "$last" '#10 1a #15 1b #20 0a #100 1a #121 0b #900'
}

# burst START: three cycles of A, each followed by B.
burst() {
    local time
    for time in "$1" $(($1 + 20)) $(($1 + 40)); do
        echo "#$time 1a #$((time + 5)) 1b #$((time + 10)) 0a #$((time + 15)) 0b"
    done
}

test_clocks_that_have_rested_may_rest_at_the_end() {
    local check
    for check in 'ratio, clock: B, base: A, edges: 1' \
        'phase, reference: A, data: B, degrees: {least: 0, most: 100}' \
        'held, reference: fall B, until: A'; do
        judge 0 "checks: [{check: $check}]" "$(burst 100) $(burst 500) #9000"
        judge 1 "checks: [{check: $check}]" "$(burst 100) $(burst 160) #9000"
    done
}

test_one_burst_is_a_dead_clock_unless_it_may_stop() {
    local duty='check: duty, signal: A, percent: 50, message: "high for {} %"'
    local burst='#10 1a #20 0a #30 1a #40 0a #50 1a #60 0a #900'
    judge 1 "checks: [{$duty}]" "$burst"
    expect_text stdout 'A is overdue: it did not rise for 850 ns'
    expect_text stdout 'may-stop: yes'
    judge 0 "checks: [{$duty, may-stop: yes}]" "$burst"
}

test_a_waiver_names_a_position() {
    local rules='states: {pulse: {count: A}}, position: [pulse],
        checks: [{id: w, check: width, edge: A, time: {least: 10ns}}]'
    local pulses='#10 1a #20 0a #30 1a #35 0a #50'
    judge 0 "{$rules, waive: [{rule: w, pulse: 2}]}" "$pulses"
    judge 1 "{$rules, waive: [{rule: w, pulse: 1}]}" "$pulses"
    judge 2 "{$rules, waive: [{rule: w, pulses: 2}]}" "$pulses"
}

test_doubt_is_no_plain_pass() {
    local rules='checks: [{check: width, edge: A, time: {least: 100ns}}]'
    judge 0 "$rules" '#100 1a #200 0a #900' 10ns
    expect_text stdout 'UNCERTAIN: no violations in 900 ns, but 1 uncertain value'
    expect_json r.json '[.verdict, .counts.uncertain]' '["unchecked",1]'
    judge 0 "$rules" '#100 1a #200 0a #300 1a #500 0a #900' 10ns
    expect_text stdout 'PASS: no violations in 900 ns, but 1 uncertain value'
}

# doubted COUNT RULES LENGTH: B is a good pulse, and A is high for that long.
doubted() {
    judge 0 "$2" "#100 1b #400 0b #1000 1a #$((1000 + $3)) 0a #5000" 10ns
    expect_json r.json '[.rules[].uncertain // 0] | add' "$1"
}

test_a_time_near_a_threshold_or_a_pause_is_in_doubt() {
    local rules='checks: [{check: interval, from: [A, B], to: [fall A, fall B], threshold: 50ns,
        pause: 900ns, time: {least: 200ns, most: 400ns}}]'
    doubted 0 "$rules" 40
    doubted 1 "$rules" 45
    doubted 1 "$rules" 905
    doubted 0 "$rules" 910
    doubted 0 "${rules/200ns/20ns}" 45
}

test_a_cancel_near_the_end_of_a_delay_is_in_doubt() {
    local rules='{events: {LONG: {edge: [A, B], delay: 100ns, cancel: fall A}},
        checks: [{check: period, edge: LONG, time: {least: 500ns}}, {check: known, signal: B}]}'
    doubted 0 "$rules" 89
    doubted 1 "$rules" 95
    doubted 1 "$rules" 100
    doubted 1 "$rules" 105
    doubted 0 "$rules" 110
}

test_a_count_from_a_doubtful_event_does_not_fail() {
    local rules='checks: [{check: count, start: {edge: fall A, width: {least: 100ns}}, reference: B,
        counted: fall B, edges: 1}]'
    judge 0 "$rules" '#100 1a #205 0a #400 1b #500' 10ns
    expect_text stdout UNCERTAIN
    judge 1 "$rules" '#100 1a #220 0a #400 1b #500' 10ns
}

run_tests
