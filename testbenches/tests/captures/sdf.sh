#!/usr/bin/env bash
# edgewise check with an SDF file. Boundaries are those of IEEE 1364's timing checks.
# shellcheck disable=SC2016
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# dump CHANGES: the flip-flop tb.dut.ff, whose pins start low but for R. Times are picoseconds.
dump() {
    {
        echo '$timescale 1ps $end $scope module tb $end $scope module dut $end $scope module ff $end'
        echo '$var wire 1 c CLK $end $var wire 1 d D $end $var wire 1 r R $end'
        echo '$var wire 1 e E $end $var wire 1 s \S&R $end $var wire 4 a A [3:0] $end'
        echo '$upscope $end $upscope $end $upscope $end $enddefinitions $end'
        echo "#0 0c 0d 1r 0e 0s b0 a $1 #9000"
    } >dump.vcd
}

# cells TEXT, or checks TEXT for those of ff.
cells() { printf '(DELAYFILE (SDFVERSION "3.0") (TIMESCALE 1 ps)\n%s)\n' "$1" >design.sdf; }
checks() { cells "(CELL (CELLTYPE \"DFF\") (INSTANCE ff) (TIMINGCHECK $1))"; }

# judge STATUS [OPTION...]
judge() {
    expect_status "$1" "$EDGEWISE" check dump.vcd --rules design.sdf --report r.json "${@:2}"
}

# finds CHECKS CHANGES VIOLATIONS [OPTION...]: each violation is KIND@TIME.
finds() {
    checks "$1 (PERIOD (posedge E) (1))"
    dump "$2 #8000 0e #8100 1e #8200 0e #8300 1e"
    judge $((${#3} > 0)) "${@:4}"
    expect_json r.json '[.violations[] | select(.severity == "error") | "\(.rule[4:])@\(.time_ps)"]
        | join(" ")' "$3"
}

test_each_check_on_both_sides_of_its_limit() {
    finds '(SETUP D (posedge CLK) (50))' '#50 1d #100 1c #200 0c #251 0d #300 1c' setup@300
    finds '(SETUP D (posedge CLK) (50))' '#100 1d 1c' ''
    finds '(HOLD D (posedge CLK) (50))' '#100 1c #150 1d #200 0c #300 1c #349 0d' hold@349
    finds '(HOLD D (posedge CLK) (50))' '#100 1d 1c' hold@100
    finds '(RECOVERY (posedge R) (posedge CLK) (50))' \
        '#10 0r #50 1r #100 1c #200 0c 0r #251 1r #300 1c #400 0c 0r #500 1c 1r' \
        'recovery@300 recovery@500'
    finds '(REMOVAL (posedge R) (posedge CLK) (50))' \
        '#10 0r #100 1c #150 1r #200 0c 0r #300 1c #349 1r #400 0c 0r #500 1c 1r' removal@349
    finds '(RECREM (posedge R) (posedge CLK) (20) (40))' \
        '#10 0r #81 1r #100 1c #200 0c 0r #300 1c #339 1r' 'recovery@100 removal@339'
    finds '(WIDTH (negedge CLK) (50))' '#10 1c #11 0c #61 1c #62 0c #111 1c' width@111
    finds '(WIDTH CLK (50))' '#10 1c #20 xc #21 0c #30 1c' 'width@20 width@30'
    finds '(PERIOD (posedge CLK) (100))' '#10 1c #20 0c #110 1c #120 0c #209 1c' period@209
    finds '(SKEW (posedge CLK) D (50))' '#100 1c #150 1d #151 0d' skew@151
    finds '(NOCHANGE (posedge CLK) D (10) (20))' \
        '#90 1d #100 1c #200 0c #220 0d #300 1c #350 1d #400 0c' nochange@350
    finds '(BIDIRECTSKEW (posedge CLK) (posedge D) (10) (20))' \
        '#100 1c #110 1d #200 0c 0d #300 1d' bidirectskew@320
}

test_edges() {
    finds '(SETUP (negedge D) (posedge CLK) (50))' '#90 1d #100 1c #200 0c #290 0d #300 1c' setup@300
    finds '(SETUP D (01 CLK) (50))' '#90 1d #100 zc #110 1c #200 0c #290 0d #300 1c' setup@300
    finds '(SETUP D (z1 CLK) (50))' '#90 1d #100 zc #110 1c #200 0c #290 0d #300 1c' setup@110
}

test_negative_limits() {
    local changes='#80 1d #100 1c #200 0c #279 0d #290 1d #295 0d #300 1c'
    finds '(SETUPHOLD D (posedge CLK) (50) (-20))' "$changes" setup@300
    finds '(SETUPHOLD D (posedge CLK) (50) (-20))' '#85 1d #100 1c' ''
    expect_json r.json '.rules["sdf.setup"].worst.margin * 1e12 | round' 5
    finds '(SETUPHOLD D (posedge CLK) (-20) (50))' '#100 1c #120 1d #121 0d #150 1d' hold@121
    finds '(SETUP D (posedge CLK) (50)) (HOLD D (posedge CLK) (-20))' "$changes" 'setup@100 setup@300'
}

test_conditions() {
    local changes='#90 1d #100 1c #200 0c 1e #290 0d #300 1c #400 0c 1s #490 1d #500 1c'
    when() { finds "(SETUP D (COND $1 (posedge CLK)) (50))" "$changes" "$2"; }
    when E 'setup@300 setup@500'
    when '"named" ~E' setup@100
    when 'S\&R' setup@500
    expect_json r.json '.violations[0].signals' '["tb.dut.ff.D","tb.dut.ff.CLK","tb.dut.ff.\\S&R"]'
    when "(E==1'b1)&&!S\\&R" setup@300
    when '!E || E && S\&R' 'setup@100 setup@500'
    when "E ? S\\&R ^ R : 'b0" setup@300
    when "A[2] !== 1" 'setup@100 setup@300 setup@500'
    changes='#10 xe #90 1d #100 1c'
    when E ''
    when 'E === 1' ''
    when 'E == 1' setup@100
    finds '(HOLD (COND E D) (posedge CLK) (50))' '#100 1c #110 1d #120 1e 0d' hold@120
    finds '(HOLD D (COND E (posedge CLK)) (50))' '#10 1e #100 1c #105 0e #110 1d' hold@110
    finds '(HOLD D (COND E (posedge CLK)) (50))' '#100 1c #105 1e #110 1d' ''
    changes='#90 1d #95 1e #100 1c #105 0e #110 0d'
    finds '(SETUPHOLD D (posedge CLK) (50) (50) (SCOND E))' "$changes" hold@110
    finds '(SETUPHOLD D (posedge CLK) (50) (50) (CCOND E))' "$changes" setup@100
    finds '(NOCHANGE (COND E (posedge CLK)) D (0) (0))' \
        '#100 1c #110 1d #200 0c 1e #300 1c #310 0d #400 0c' nochange@310
}

test_corners_and_units() {
    local changes='#75 1d #100 1c #200 0c #285 0d #300 1c'
    finds '(SETUP D (posedge CLK) (10:20:30))' "$changes" setup@300
    finds '(SETUP D (posedge CLK) (10 : 20 : 3e1))' "$changes" '' --set sdf.corner=min
    finds '(SETUP D (posedge CLK) (10:20:30))' "$changes" 'setup@100 setup@300' --set sdf.corner=max
    finds '(SETUP D (posedge CLK) (10::30)) (HOLD D CLK ())' "$changes" 'setup@100 setup@300'
    judge 2 --set sdf.corner=slow
    expect_text stderr "sdf.corner is min, typ or max, not 'slow'"
    echo '(DELAYFILE (CELL (CELLTYPE "F") (INSTANCE ff) (TIMINGCHECK (SETUP D CLK (.02)))))' >design.sdf
    judge 1
    expect_json r.json '.violations[0].limit' 2e-11
}

test_buses() {
    finds '(SETUP A[1] (posedge CLK) (50))' '#90 b1 a #100 1c #200 0c #290 b11 a #300 1c' setup@300
    finds '(SETUP A (posedge CLK) (50))' '#90 b1000 a #100 1c' setup@100
    expect_json r.json '.violations[0].signals[0]' 'tb.dut.ff.A[3]'
    finds '(SETUP A[2:0] (posedge CLK) (50))' '#90 b1000 a #100 1c' ''
}

test_a_gap_in_the_dump_is_no_edge() {
    finds '(WIDTH CLK (50))' '#100 1c #110 $dumpoff xc xe $end #120 $dumpon 0c 0e $end #130 1c' ''
}

# design NAME...: flip-flops under tb.dut, each of which has 10 ps of setup.
design() {
    local name
    echo '$timescale 1ps $end $scope module tb $end $scope module dut $end'
    echo '$var wire 1 c CLK $end $var wire 1 d D $end'
    for name; do
        echo "\$scope module ${name//./ \$end \$scope module } \$end"
        echo '$var wire 1 c CLK $end $var wire 1 d D $end $upscope $end'
        if [[ $name == *.* ]]; then echo '$upscope $end'; fi
    done
    echo '$enddefinitions $end #0 0c 0d #90 1d #100 1c #200'
}

cell() { echo "(CELL (CELLTYPE \"$1\") $2 (TIMINGCHECK (SETUP D (posedge CLK) ($3))))"; }
expect_instances() { expect_json r.json '[.rules["sdf.setup"].instances[].name] | join(" ")' "$1"; }

test_names_with_escapes_and_dividers() {
    design '\q[0]$ff' core.r1 core.r2 '\alu/r3' >dump.vcd
    cells "(DIVIDER .) // a comment
        $(cell F '(INSTANCE q\[0\]\$ff)' 20) $(cell F '(INSTANCE core.r1)' 50) /* another */
        $(cell F '(INSTANCE core) (INSTANCE r2)' 40) $(cell F '(INSTANCE alu\/r3)' 30)"
    judge 1
    expect_instances 'tb.dut.core.r1 tb.dut.core.r2 tb.dut.\alu/r3 tb.dut.\q[0]$ff'
    expect_text stdout '4 violations in 4 instances, worst first' 'simulated with its delays'
    judge 1 --waive '*.core.*'
    expect_instances 'tb.dut.\alu/r3 tb.dut.\q[0]$ff'
    judge 0 --waive sdf.setup
    sed 's/$/\r/' design.sdf | gzip >design.SDF.gz
    expect_status 1 "$EDGEWISE" check dump.vcd --rules design.SDF.gz
    expect_text stdout '4 errors'
}

test_wildcards() {
    design a b latch core.c >dump.vcd
    cells "$(cell F '(INSTANCE *)' 20) $(cell F '(INSTANCE b)' 5) (CELL (CELLTYPE \"L\") (INSTANCE latch))"
    judge 1
    expect_instances 'tb.dut.a tb.dut.core.c'
    cells "$(cell F '(INSTANCE core/*)' 20)"
    judge 1 --set sdf.scope=tb.dut
    expect_instances tb.dut.core.c
    cells "$(cell F '(INSTANCE *)' 20) $(cell G '(INSTANCE *)' 5)"
    judge 2
    expect_text stderr 'it has the pins of both'
}

test_the_scope() {
    design one.ff two.ff >dump.vcd
    cells "$(cell F '(INSTANCE ff)' 20)"
    judge 2
    expect_text stderr "may be 'tb.dut.one' or 'tb.dut.two'" sdf.scope
    judge 1 --set sdf.scope=tb/dut/two
    expect_instances tb.dut.two.ff
    judge 2 --set sdf.scope=top
    expect_text stderr "no scope 'top'"
    cells "$(cell F '(INSTANCE other)' 20)"
    judge 2
    expect_text stderr "none of the pins" other.D
}

test_what_was_not_dumped_is_not_passed() {
    design a >dump.vcd
    cells "$(cell F '(INSTANCE a)' 5) $(cell F '(INSTANCE lost)' 5)"
    judge 0
    expect_text stdout 'the pin D was not dumped' sdf.setup.tb.dut.lost '1 of its 2 checks'
    judge 1 --require 'sdf.*'
    judge 1 --require sdf.setup
    expect_text stdout 'sdf.setup is required, but 1 of its 2 checks could not be made'
    cells "$(cell F '(INSTANCE a)' 5)"
    judge 0 --require sdf.setup
}

test_a_dump_with_no_delays_is_called_so() {
    finds '(SETUPHOLD D (posedge CLK) (50) (0))' '#100 1c 1d #200 0c #300 1c 0d' ''
    expect_text stdout 'the delays seem not to have been simulated'
}

test_bad_sdf_gets_its_line_and_cause() {
    refuses() {
        checks $'\n'"$1"
        judge 2
        expect_text stderr "design.sdf:3: $2"
    }
    dump ''
    refuses '(SETOP D CLK (1))' "unknown timing check 'SETOP'"
    refuses '(SETUP D (posege CLK) (1))' "unknown edge 'posege'"
    refuses '(SETUP D CLK (1ns))' "'1ns' is not a number"
    refuses '(SETUP D CLK (1:2))' "expected a second ':'"
    refuses '(SETUP D CLK)' 'expected a limit in parentheses'
    refuses '(SETUP D CLK (1e30))' "'1e30' is past the limit"
    refuses '(SETUP D (COND E + R CLK) (1))' "a condition may have logic and comparisons, but not '+'"
    refuses "(SETUP D (COND $(printf '(%.0s' {1..99})" 'a condition is nested past the limit'
    refuses "(WIDTH $(printf 'x%.0s' {1..5000}) (1))" 'a name is longer than the limit'
    refuses ') (DELAY (ABSOLUTE (IOPATH CLK Q (1)) (TIMINGCHECK' "the '(' on this line is not closed"
    checks '(WIDTH CLK (1))'
    truncate -s -3 design.sdf
    judge 2
    expect_text stderr 'cut off'
    cells ''
    judge 2
    expect_text stderr 'no TIMINGCHECK'
}

test_random_edges_get_the_verdicts_of_the_kernels_checks() {
    dump "$(awk 'BEGIN { srand(7); for (t = 1; t < 8000; t += 1 + int(rand() * 6)) {
        printf "#%d ", t
        for (i = 1; i <= 4; i++)
            if (rand() < 0.3) printf "%s%s ", substr("0000011111x", 1 + rand() * 11, 1), substr("cdre", i, 1)
    } }')"
    checks '(SETUPHOLD D (COND E (posedge CLK)) (40) (-9)) (HOLD (negedge D) (COND E (negedge CLK)) (12))
        (RECREM (posedge R) (posedge CLK) (-5) (30)) (WIDTH (posedge CLK) (9))
        (PERIOD (negedge CLK) (20)) (SKEW (COND E (posedge CLK)) (posedge R) (70))'
    cat >rules.yaml <<'END'
- {id: setup, check: setuphold, reference: rise CLK, data: D, setup: 40ps, hold: -9ps, when: E}
- {id: hold, check: hold, reference: fall CLK, data: fall D, limit: 12ps, when: E}
- {id: removal, check: recrem, reference: rise CLK, release: rise R, recovery: -5ps, removal: 30ps}
- {id: width, check: width, edge: rise CLK, time: {least: 9ps}}
- {id: period, check: period, edge: fall CLK, time: {least: 20ps}}
- {id: skew, check: skew, reference: rise CLK, data: rise R, limit: 70ps, when: E}
END
    judge 1 --rules rules.yaml --clock-error 0 --sample-period 0ps
    local kind
    for kind in setup hold removal width period skew; do
        expect_json r.json ".rules.$kind.violations > 20"
        expect_json r.json ".rules[\"sdf.$kind\"].violations" "$(jq ".rules.$kind.violations" r.json)"
    done
}

test_another_simulators_violations_are_found_exactly() {
    need_shared gate-level/violations.tsv
    local folder=$EW_SHARED/gate-level
    expect_status 1 "$EDGEWISE" check "$folder/dump.vcd.gz" --rules "$folder/design.sdf" --report r.json
    jq -r '.violations[] | [.time_ps, .instance, .rule[4:], (.measured * 1e12 | round)] | @tsv' r.json |
        sort >ours
    tail -n +2 "$folder/violations.tsv" | sort >theirs
    expect_same ours theirs
}

run_tests
