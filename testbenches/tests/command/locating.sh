#!/usr/bin/env bash
# Reports that help to find a fault: its exact time, a part of a capture, and very many rules.
# shellcheck disable=SC2016
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# Pulses of 10 ps end at 1.000000011 ms, 2 ms and 3 ms, and one of 1 ns at 4 ms.
make_pulses() {
    echo '$version Icarus $end $timescale 1ps $end $var wire 1 c clk $end $enddefinitions $end #0 0c
        #1000000001 1c #1000000011 0c #1999999990 1c #2000000000 0c #2999999990 1c #3000000000 0c
        #3999999000 1c #4000000000 0c #5000000000' >dump.vcd
    echo '- {id: wide, check: width, edge: rise clk, time: {least: 100ps}}' >rules.yaml
}

judge() {
    expect_status "$1" "$EDGEWISE" check dump.vcd --rules rules.yaml --report r.json "${@:2}"
}

test_repeats_share_a_row_with_exact_times_and_the_seed() {
    make_pulses
    judge 1 --seed 7 --report r.html --report r.xml
    expect_equal "$(grep -c '^error' stdout) $(grep -c '<details' r.html)" '1 1'
    expect_text stdout 'at 1.000000011 ms' 'Again at 2 ms and 3 ms.' '--seed 7'
    expect_text r.html '--seed 7'
    expect_text r.xml 'name="seed" value="7"'
    expect_json r.json '[.seed, (.violations | length)]' '[7,3]'
}

test_from_and_to() {
    make_pulses
    judge 1 --from 2ms --to 3ms
    expect_json r.json '[.violations[].time_ps, .rules.wide.evaluations]' '[2000000000,3000000000,2]'
    judge 0 --from 3000000001ps
    expect_json r.json '.rules.wide | [.evaluations, .worst.measured]' '[1,1e-09]'
    judge 2 --to 1ms
    expect_text stderr 'nothing was checked'
    judge 2 --from 6ms
    expect_text stderr 'ends before that, at 5 ms'
    judge 2 --from 2ms --to 1ms
}

test_waive() {
    make_pulses
    judge 0 --waive 'w*'
    expect_json r.json .counts.waived 3
    judge 0 --waive clk
    judge 2 --waive wade
    expect_text stderr "'wade'" wide
}

test_a_wide_bus_is_judged_and_drawn_whole() {
    echo "\$version Icarus \$end \$var wire 1 c clk \$end \$var wire 1 e en \$end
        \$var wire 72 d bus [71:0] \$end \$timescale 1ns \$end \$enddefinitions \$end
        #0 0c 1e b0 d #9 b1$(printf '0%.0s' {1..71}) d #10 1c #20" >dump.vcd
    echo '- {check: setup, reference: rise clk, data: bus, limit: 5ns, when: en}' >rules.yaml
    judge 1 --report r.html
    expect_text r.html '&quot;800000000000000000&quot;' '&quot;en&quot;'
}

test_many_failing_rules_make_small_reports() {
    awk 'BEGIN {
        print "$version Icarus $end $timescale 1ns $end $scope module tb $end"
        for (i = 0; i < 1000; i++) {
            printf "$scope module u%d $end $var wire 2 s%d D [1:0] $end $upscope $end\n", i, i
            printf "- {id: r%d, check: period, edge: \"rise U%d/d[1]\", time: {least: 1us}}\n", i, i >"rules.yaml"
        }
        print "$enddefinitions $end"
        for (t = 0; t < 16; t++) {
            print "#" t * 10
            for (i = 0; i < 1000; i++) print "b" t % 2 "0 s" i
        }
    }' >dump.vcd
    judge 1 --report r.html --waive 'r99*'
    expect_json r.json '[.counts.errors, .counts.waived, (.violations | length)]' '[6923,77,5000]'
    expect_text stdout 'of 889 other rules'
    expect_equal "$(grep -c '^error' stdout) $(grep -c '<section' r.html)" '100 200'
}

run_tests
