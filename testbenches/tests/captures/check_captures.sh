#!/usr/bin/env bash
# `edgewise check` and `edgewise compare` on real video, real HDL and our own waveforms.
# EW_LONG=1 adds the PAL generator, and video at 27 MS/s.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# scope_csv STANDARD [FAULTS]: hacktv's colour bars from the middle of line 100 to line 60 of the
# next frame, as a scope saves them. The faults widen the sync of line 30 by 0.7 µs, remove the
# equalising pulse that begins line 2 (NTSC) or 4 (PAL), and stretch line 40 by 2 µs.
scope_csv() {
    local rate=13500000 samples=858 lines=525 equalising=2
    if [[ $1 == pal ]]; then samples=864 lines=625 equalising=4; fi
    if [[ -n ${EW_LONG-} ]]; then rate=$((2 * rate)) samples=$((2 * samples)); fi
    if [[ ! -e $SCRATCH/$1.raw ]]; then
        hacktv -o file:/dev/stdout -t int16 -m "$1" -s $rate test:colourbars 2>/dev/null |
            head -c $((2 * samples * (lines + 60))) >"$SCRATCH/$1.raw" || true
    fi
    od -An -v -td2 -w$((2 * samples)) "$SCRATCH/$1.raw" | awk -v rate=$rate -v lines=$lines \
        -v faults="${2-}" -v equalising=$equalising '
        function put(value) { printf "%.8e,%.3f\n", (count++) / rate - 0.01, value / 32767 }
        BEGIN { print "x-axis,CH1\nsecond,Volt"; us = rate / 1e6 }
        NR >= 100 {
            line = faults ? NR - lines : 0
            for (i = NR == 100 ? int(NF / 2) : 1; i <= NF; i++) {
                if (line == 30 && i > 4 * us && i < 5.45 * us) put($20)
                else if ((line == equalising && i < 4 * us) || (line == equalising - 1 && i > NF - us)) put(0)
                else put($i)
                if (line == 40 && i == int(NF / 2)) for (j = 0; j < 2 * us; j++) put($i)
            }
        }'
}

check_video() {
    need hacktv
    scope_csv "$1" >clean.csv
    expect_status 0 "$EDGEWISE" check clean.csv --rules "$1" --map CSYNC=ch1 --strict --report out.json
    expect_json out.json '[.rules["tv.sync-width", "tv.equalising-width", "tv.serration-width",
        "tv.line-period", "tv.field-sequence"].evaluations > 5] | all'
    scope_csv "$1" faults >faulty.csv
    expect_status 1 "$EDGEWISE" check faulty.csv --rules "$1" --map CSYNC=ch1 --report out.json
    expect_json out.json '[.violations[] | select(.severity == "error") | [.rule, .line]]' \
        "[[\"tv.field-sequence\",$2],[\"tv.sync-width\",30],[\"tv.line-period\",40]]"
}

test_ntsc_from_a_scope() {
    check_video ntsc 2
}

test_pal_from_a_scope() {
    check_video pal 4
}

# generate [-Ptb.NAME=VALUE...]: leaves sync.vcd.
generate() {
    need iverilog vvp
    iverilog -o sync "$@" "$EXAMPLES/sync_generator.v"
    vvp sync >/dev/null
}

prove_generator() {
    generate -Ptb.PAL="$2" -Ptb.LINES="$3"
    expect_status 0 "$EDGEWISE" check sync.vcd --rules "$1" --rules lz92e60 --strict
    expect_status 0 "$EDGEWISE" compare sync.vcd --chip lz92e60 --strict --report out.json
    expect_text stdout 'held back for 3 clocks'
    expect_json out.json '.rules["compare.CSYNC"].evaluations > 1000'

    generate -Ptb.PAL="$2" -Ptb.LINES="$3" -Ptb.EXTRA_LINES=1 -Ptb.DUMP_FROM_LINE=250
    expect_status 1 "$EDGEWISE" check sync.vcd --rules "$1" --report out.json
    expect_json out.json '.violations | length <= 2'
    expect_status 1 "$EDGEWISE" compare sync.vcd --chip lz92e60 --report out.json
    expect_text stdout 'wound forward'
    expect_json out.json '[.violations[] | select(.rule == "compare.VD") | .severity] | unique' '["warning"]'
}

test_a_verilog_generator_passes_until_it_is_a_line_out() {
    prove_generator ntsc 0 545
    if [[ -n ${EW_LONG-} ]]; then prove_generator pal 1 645; fi
}

test_our_own_waveform_gives_the_violations_of_its_run() {
    local standard filter='[.violations[] | [.rule, .time_ps, .frame, .line, .signals, .message]]'
    for standard in ntsc:280 pal:332; do
        cat >run.yaml <<END
board: sync-timing
set: {standard: ${standard%:*}}
for: 4 fields
drive:
  EXMD: 1
  EXST:
    - {at: {frame: 1, line: ${standard#*:}, after: 30us}, level: 0, for: 50us}
    - {at: {frame: 2, line: 100, after: 10us}, level: 0, for: 5us}
END
        expect_status 1 "$EDGEWISE" run run.yaml --wave run.vcd --report run.json
        expect_status 1 "$EDGEWISE" check run.vcd --rules lz93n61 --rules "${standard%:*}" \
            --report check.json
        expect_json run.json '.violations | length >= 2'
        expect_json check.json "$filter" "$(jq -c "$filter" run.json)"
    done
}

test_our_own_waveform_keeps_its_places_without_a_monitor_of_hd() {
    local filter='[.violations[] | [.rule, .time_ps, .frame, .line]]'
    "$EDGEWISE" run --board defect-compensator --set standard=pal --set picture=none --set rom=frame \
        --for 3fields --wave run.vcd --report run.json --quiet
    expect_status 0 "$EDGEWISE" check run.vcd --rules lz92b31 --report check.json
    expect_json run.json '.violations[0].line > 0'
    expect_json check.json "$filter" "$(jq -c "$filter" run.json)"
}

# Our own waveform of all of the pins for 12 lines, as all.vcd.
trace_every_pin() {
    "$EDGEWISE" run --board sync-timing --for 12lines --trace '*' --wave all.vcd --quiet "$@"
}

test_our_own_waveform_gives_the_sensors_violations_from_its_first_frame_shift() {
    local filter='[.violations[] | [.rule, .line, .measured]]'
    expect_status 1 "$EDGEWISE" run "$EXAMPLES/camera-faults/short-frame-shift.yaml" --for 20lines \
        --wave run.vcd --report run.json
    expect_status 1 "$EDGEWISE" check run.vcd --rules lc9931b --report check.json
    expect_json check.json "$filter" "$(jq -c "$filter" run.json)"
}

test_options_for_a_stimulus_are_refused_without_one() {
    local option
    for option in --map=EXST=trigger --threshold=1.4; do
        expect_status 2 "$EDGEWISE" run --board sync-timing "$option"
        expect_text stderr "${option%%=*} needs --stimulus"
    done
}

test_each_chip_matches_its_own_waveform() {
    trace_every_pin --set standard=pal
    expect_status 0 "$EDGEWISE" compare all.vcd --chip lz92e60 --tolerance 1ps --strict
    expect_status 0 "$EDGEWISE" compare all.vcd --chip lz93n61 --tolerance 2ps --strict
    expect_no_text stdout ' look'
    expect_status 1 "$EDGEWISE" compare all.vcd --chip lz92e60 --set standard=ntsc
    expect_text stdout 'look like PAL' '--set standard=pal'
    expect_status 1 "$EDGEWISE" compare all.vcd --chip lz92e60 --map 'HD=!HD' --strict
    expect_text stdout 'HD is high for most of each cycle, so it looks inverted'
}

# clock_pair DELAY: a clock of 1 µs as CKI, and its inverse that many ns later as CKO.
clock_pair() {
    awk -v delay="$1" 'BEGIN {
        print "$version Icarus Verilog $end $timescale 1ns $end"
        print "$var wire 1 i CKI $end $var wire 1 o CKO $end $enddefinitions $end #0 0i 1o"
        for (n = 1; n <= 20; n++)
            printf "#%d %di\n" (delay < 0 ? "" : "#%d %do\n"), 500 * n, n % 2, 500 * n + delay, 1 - n % 2
    }'
}

test_the_tolerance_is_a_boundary() {
    clock_pair 30 >late.vcd
    expect_status 0 "$EDGEWISE" compare late.vcd --chip lz93n61 --tolerance 30ns
    expect_status 1 "$EDGEWISE" compare late.vcd --chip lz93n61 --tolerance 29.999ns
    expect_text stdout "CKO fell 30 ns later than the model's"
    clock_pair -1 >stuck.vcd
    expect_status 1 "$EDGEWISE" compare stuck.vcd --chip lz93n61 --tolerance 2us
    expect_text stdout "CKO lacks the model's pulse of 500 ns"
}

test_a_wrong_standard_or_polarity_gets_a_hint() {
    "$EDGEWISE" run --board sync-timing --for 3fields --wave ntsc.vcd --quiet
    expect_status 0 "$EDGEWISE" check ntsc.vcd --rules ntsc --rules lz93n61
    expect_no_text stdout inverted
    expect_status 1 "$EDGEWISE" check ntsc.vcd --rules ntsc --rules lz93n61 \
        --map 'VD=!VD' --map 'CBLK=!CBLK'
    expect_text stdout "--map 'VD=!NAME'" "--map 'CBLK=!NAME'"
    expect_status 1 "$EDGEWISE" check ntsc.vcd --rules pal
    expect_text stdout '--rules ntsc'
    expect_status 1 "$EDGEWISE" check ntsc.vcd --rules ntsc --map 'csync=!CSYNC'
    expect_text stdout inverted
    expect_status 0 "$EDGEWISE" check ntsc.vcd --rules ntsc --sample-period 2us
    expect_text stdout 'too coarse'
}

test_a_rules_file_judges_bits_buses_and_volts() {
    cat >in.csv <<'END'
Time (ns),<script>,"a""b&",data[7:0],supply
0,0,0,00,5.0
97,0,1,0A,5.0
100,1,1,0A,5.0
150,0,1,0A,4.2
190,0,0,FF,5.0
200,1,0,FF,5.0
250,0,0,FF,5.0
END
    cat >rules.yaml <<'END'
vars: {setup: 5ns}
checks:
  - {check: setup, id: bit, reference: rise CLK, data: 'a"b&', limit: $setup}
  - {check: setup, id: bus, reference: rise CLK, data: data, limit: $setup}
  - {check: setup, id: top-bit, reference: rise CLK, data: "data[7]", limit: $setup}
  - {check: range, id: supply, signal: supply, values: [{least: 4.5, most: 5.5}]}
END
    local check=("$EDGEWISE" check in.csv --rules rules.yaml --map 'clk=<script>')
    expect_status 1 "${check[@]}" --report out.json --report out.xml --report out.html
    expect_json out.json '[.violations[] | [.rule, .time_ps]]' \
        '[["bit",100000],["bus",100000],["supply",150000]]'
    expect_json out.json '.violations[0].signals | index("a\"b&") != null'
    expect_no_text out.xml 'a"b&'
    expect_status 1 "${check[@]}" --set setup=3ns --report out.json
    expect_json out.json '[.violations[].rule]' '["supply"]'
    expect_status 2 "$EDGEWISE" check in.csv --rules rules.yaml
    expect_text stderr rules.yaml:3: "no signal is named 'CLK'"
}

test_checking_nothing_is_trouble() {
    clock_pair 0 >in.vcd
    expect_status 2 "$EDGEWISE" check in.vcd --rules ntsc
    expect_text stderr 'nothing was checked' CSYNC --map 'has CKI, CKO'
    expect_status 2 "$EDGEWISE" check in.vcd
    expect_status 2 "$EDGEWISE" check in.vcd --rules ntcs
    expect_text stderr "'ntsc'"
    expect_status 2 "$EDGEWISE" check in.vcd --rules ntsc --map CSYNK=CKI
    expect_text stderr "'CSYNC'"
    expect_status 2 "$EDGEWISE" check in.vcd --rules ntsc --map CSYNC=CK0
    expect_text stderr 'CKI, CKO'
    expect_status 2 "$EDGEWISE" check in.vcd --rules ntsc --map CSYNC=CKI --set standerd=pal
    expect_text stderr "'standard'"
    expect_status 2 "$EDGEWISE" compare in.vcd --chip lz92e60
    expect_text stderr '--map CLKI='
}

run_tests
