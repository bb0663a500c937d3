#!/usr/bin/env bash
# Margins, uncertain values and gaps, from a capture to each report.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# write_dump WRITER CHANGE...: CLK is c and D is d, in nanoseconds.
write_dump() {
    local writer=$1
    shift
    # shellcheck disable=SC2016
    printf '%s\n' "\$version $writer \$end" '$timescale 1ns $end' '$var wire 1 c CLK $end' \
        '$var wire 1 d D $end' '$enddefinitions $end' '#0 0c 0d' "$@" >in.vcd
}

# write_samples LEVEL...: CLK and D as two digits, one sample in every 2 µs.
write_samples() {
    local sample=0 levels
    echo 'Time [s],CLK,D' >in.csv
    for levels; do
        echo "$((2 * sample++))e-6,${levels:0:1},${levels:1}" >>in.csv
    done
}

write_rules() {
    printf '%s\n' 'checks:' "${@/#/- }" >rules.yaml
}

test_each_report_gives_the_worst_value_tightest_first() {
    write_dump Icarus '#60 1d' '#100 1c' '#150 0c' '#175 0d' '#200 1c' '#245 0c' '#300'
    write_rules '{check: setup, id: setup, reference: CLK, data: D, limit: 10ns}' \
        '{check: width, id: width, edge: CLK, time: {least: 40ns}}' \
        '{check: known, id: known, signal: D}'
    expect_status 0 "$EDGEWISE" check in.vcd --rules rules.yaml --report out.json --report out.html
    expect_json out.json '.rules.setup.worst | [.measured, .limit, .margin, .unit, .time_ps] ==
        [25e-9, 10e-9, 15e-9, "s", 200000]'
    expect_json out.json '.rules.known | [.uncertain, .worst]' '[0,null]'
    expect_equal "$(grep -A 3 '^Margins' stdout | tail -n 2 | tr -s ' ')" \
        $' width 40 ns - 45 ns 5 ns 245 ns\n setup 10 ns - 25 ns 15 ns 200 ns'
    expect_text out.html 'Worst seen' '<svg class="histogram"' '<title>1 value from 25 ns to'
}

test_a_value_within_a_sample_of_its_limit_is_uncertain() {
    write_samples 10 10 00 00 10 10 10 00 00 00 00 10 10
    write_rules '{check: width, id: low, edge: fall CLK, time: {least: 4.7us}}'
    expect_status 0 "$EDGEWISE" check in.csv --rules rules.yaml --strict --report out.json \
        --report out.xml
    expect_json out.json '.rules.low | [.status, .evaluations, .uncertain, .violations]' \
        '["uncertain",2,1,0]'
    expect_text stdout '1 uncertain value' 'A sample rate of 2 MHz or more'
    expect_text out.xml '<skipped message="1 uncertain value'
    expect_status 1 "$EDGEWISE" check in.csv --rules rules.yaml --require low
    expect_text stdout 'low is required, but 1 of its values is uncertain'
    expect_status 1 "$EDGEWISE" check in.csv --rules rules.yaml --sample-period 500ns
}

test_edges_that_share_a_time_are_simultaneous_only_in_a_dump() {
    write_rules '{check: hold, id: hold, reference: CLK, data: D, limit: 5us}'
    write_samples 00 00 11 11 11
    expect_status 0 "$EDGEWISE" check in.csv --rules rules.yaml
    expect_text stdout 'as edges share a sample'
    write_dump 'Logic analyser' '#4000 1c 1d' '#8000'
    expect_status 0 "$EDGEWISE" check in.vcd --rules rules.yaml
    write_dump Icarus '#4000 1c 1d' '#8000'
    expect_status 1 "$EDGEWISE" check in.vcd --rules rules.yaml
}

test_a_simulators_times_are_exact_for_a_users_limits() {
    local writer
    write_rules '{check: period, id: frame, edge: CLK, time: 1ms, source: a datasheet}'
    for writer in 'Icarus Verilog' OSS_CVC_7.00b; do
        write_dump "$writer" '#10 1c' '#20 0c' '#1000010 1c' '#2000010'
        expect_status 0 "$EDGEWISE" check in.vcd --rules rules.yaml --require frame
        write_dump "$writer" '#10 1c' '#20 0c' '#1000011 1c'
        expect_status 1 "$EDGEWISE" check in.vcd --rules rules.yaml
        expect_status 0 "$EDGEWISE" check in.vcd --rules rules.yaml --clock-error 100
    done
}

# shellcheck disable=SC2016
test_a_dumpoff_is_neither_an_edge_nor_silence_nor_a_pass() {
    local before=('#100 1c' '#150 0c' '#200 1c' '#201 $dumpoff xc xd $end')
    write_rules '{check: period, id: period, edge: CLK, time: 100ns}' \
        '{check: hold, reference: CLK, data: D, limit: 5ns}' '{check: known, signal: D}'
    write_dump Icarus "${before[@]}" '#930 $dumpon 1c 1d $end' '#950 0c' '#1000 1c' '#1050 0c' \
        '#1100 1c'
    expect_status 0 "$EDGEWISE" check in.vcd --rules rules.yaml --strict --report out.json
    expect_json out.json '.rules.period.evaluations' 2
    expect_text stdout 'note: nothing was recorded for 729 ns'
    write_dump Icarus "${before[@]}" '#5000'
    expect_status 0 "$EDGEWISE" check in.vcd --rules rules.yaml --strict
    write_dump Icarus "${before[@]}" '#930 $dumpon 1c 1d $end' '#5000'
    expect_status 1 "$EDGEWISE" check in.vcd --rules rules.yaml
    expect_text stdout 'CLK is overdue'
}

# Cuts the times from 25 to 42 ms out of a waveform, as a simulator's $dumpoff would.
test_television_is_judged_afresh_after_a_gap() {
    expect_status 0 "$EDGEWISE" run --board sync-timing --for 3frames --wave whole.vcd
    # shellcheck disable=SC2016
    awk '/^#/ { time = substr($0, 2) + 0 }
        time > 25e9 && !off { print "#25000000000 $dumpoff $end"; off = 1 }
        time > 42e9 && !on {
            print "#42000000000 $dumpon"
            for (id in level) print level[id] id
            print "$end"
            on = 1
        }
        /^[01xz]/ { level[substr($0, 2)] = substr($0, 1, 1) }
        !off || on' whole.vcd >in.vcd
    expect_status 0 "$EDGEWISE" check in.vcd --rules ntsc --strict --report out.json
    expect_json out.json '[.violations[].rule]' '["capture.gap"]'
    expect_json out.json '.rules["tv.sync-width"] | .evaluations > 1200 and .worst.margin > 0'
}

test_a_chips_ratings_and_counts_have_margins() {
    expect_status 0 "$EDGEWISE" run --board sanyo-camera --for 2frames --set temperature=30 \
        --report out.json
    expect_json out.json '.rules["lc9931b.temperature"].worst | [.measured, .unit]' '[30,"°C"]'
    expect_json out.json '.rules["lc9931b.frame-shift-count"].worst | [.measured, .margin]' '[252,0]'
    expect_json out.json '.rules["lc9931b.supply-range"].worst.margin > 0'
}

run_tests
