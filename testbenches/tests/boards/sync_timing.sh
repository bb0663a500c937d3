#!/bin/bash
# The board sync-timing through the command: each chip rule tripped and just passed, other tools'
# waveforms, and the chips' monitors on captures.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# broken FILE: the chips' rules that a report lists as violated, but for those of their outputs,
# which outputs.sh tests.
broken() {
    jq -r '[.violations[].rule | select(startswith("lz") and (test("running|output-") | not))]
        | unique | join(" ")' "$1"
}

# scenario DURATION YAML [OPTION...]: runs it into report.json, whatever the verdict.
scenario() {
    printf 'board: sync-timing\nfor: %s\n%s\n' "$1" "$2" >scenario.yaml
    "$EDGEWISE" run scenario.yaml --quiet --report report.json "${@:3}" || (($? == 1))
}

# trips RULES DURATION BAD GOOD: the first YAML breaks exactly those rules, and the second passes
# the first of them.
trips() {
    scenario "$2" "$3"
    expect_equal "$(broken report.json)" "$1"
    scenario "$2" "$4"
    expect_json report.json ".rules[\"${1%% *}\"] | .evaluations > 0 and .violations == 0"
}

# trigger LINE WIDTH: a pulse on EXST, 30 µs into that line.
trigger() {
    echo "{at: {frame: 1, line: $1, after: 30us}, level: 0, for: $2}"
}

# external PULSE...
external() {
    local IFS=,
    echo "drive: {EXMD: 1, EXST: [$*]}"
}

# word BITS
word() {
    echo "drive: {PSMD: 0, D2: [{at: 100us, word: 0x7C, bits: $1, period: 2us, clock: D1, latch: D0}]}"
}

test_the_board_is_clean_for_more_than_a_colour_frame() {
    local standard
    for standard in ntsc pal; do
        scenario "10 fields" "set: {standard: $standard}"
        expect_json report.json '.violations | length' 0
        expect_json report.json '.rules["tv.field-sequence"].evaluations > 0'
    done
}

test_each_shutter_rule_trips_and_just_passes() {
    trips lz93n61.exst-disabled-range 20lines \
        "$(external "$(trigger 5 50us)" "$(trigger 18 50us)")" "$(external "$(trigger 17 50us)")"
    trips lz93n61.exst-too-short 9lines \
        "$(external "$(trigger 5 33.555us)")" "$(external "$(trigger 5 33.556us)")"
    trips lz93n61.exst-prohibited 9lines \
        "drive: {EXST: [$(trigger 5 50us)]}" "$(external "$(trigger 5 50us)")"
    trips lz93n61.mode-not-established 22lines \
        "$(external "$(trigger 19 50us)")" "$(external "$(trigger 17 50us)")"
    trips lz93n61.serial-length 9lines "$(word 7)" "$(word 8)"
}

test_each_clock_rule_trips_and_just_passes() {
    trips lz93n61.cki-ratio 9lines "drive: {TVMD: 1}" "drive: {TVMD: 0}"
    trips "lz92e60.clki-ratio lz93n61.cki-ratio" 9lines \
        "faults: [{delay: HD, by: 200ns, at: {frame: 1, line: 4, after: 30us}}]" \
        "faults: [{delay: HD, by: 200ns}]"
    trips lz93n61.field-length 540lines \
        "drive: {VRI: [{at: {frame: 1, line: 524}, level: 0, for: 9us}]}" \
        "drive: {VRI: [{at: {frame: 1, line: 525}, level: 0, for: 9us}]}"
    trips lz92e60.clki-frequency 1frame "drive: {CKI: 19.46 MHz}" "drive: {CKI: 19.45 MHz}"
    trips lz92e60.4fsc-frequency 1frame "drive: {4FSC: 14.03 MHz}" "drive: {4FSC: 14.04 MHz}"
}

# 2 % over the datasheet's 9.534964 MHz.
test_a_clock_that_is_off_is_told_its_limit() {
    scenario 1frame "drive: {CKI: 19.46 MHz}"
    expect_text report.json "In NTSC with CKM1 low, it may be no faster than 9.72566"
}

test_a_line_number_is_whole() {
    expect_status 2 "$EDGEWISE" run --board sync-timing --set lz92e60.hg1-reset=2.5
    expect_text stderr "2.5 is not a whole number"
}

test_each_pin_rule_trips_and_just_passes() {
    trips lz92e60.cfmi-without-4fsc 2frames "drive: {4FSC: 0}" \
        $'drive: {4FSC: 0}\nfaults: [{hold: CFMO, level: 0}]'
    trips lz92e60.comparator-input 1frame "drive: {RPI: 1}" \
        "drive: {RPI: [{at: 1ms, level: 1, for: 20ms}]}"
    trips lz92e60.ckm2-level 2lines "drive: {CKM2: 1}" "drive: {CKM2: 0}"
    trips lz92e60.tvm2-level 2lines "drive: {TVM2: 1}" "drive: {TVM2: 0}"
    trips "lz92e60.test-pin lz93n61.test-pin" 2lines "drive: {TST1: 1}" "drive: {TST1: z, TST5: z}"
    trips lz92e60.floating-input 2lines "drive: {CPMD: z}" "drive: {VRI: z, TST5: z}"
    trips lz93n61.floating-input 2lines "faults: [{hold: RI1, level: z}]" "drive: {EXMD: z}"
    trips "lz92e60.supply-range lz93n61.supply-range" 2lines \
        "drive: {VCC: 4.49 V}" "drive: {VCC: 4.5 V}"
    trips lz92e60.absolute-maximum 2lines "drive: {VRI: 5.31 V}" "drive: {VRI: 5.29 V}"
    trips lz93n61.absolute-maximum 2lines "drive: {FLMD: -0.31 V}" "drive: {FLMD: -0.29 V}"
}

test_every_edge_gives_the_same_report_and_waveform() {
    local yaml
    yaml=$(external "$(trigger 5 50us)" "$(trigger 12 9us)" "$(trigger 18 50us)")
    scenario 25lines "$yaml" --wave computed.vcd
    jq '.violations, .rules, .measurements' report.json >computed.json
    scenario 25lines "$yaml" --wave plain.vcd --every-edge
    jq '.violations, .rules, .measurements' report.json >plain.json
    expect_same computed.json plain.json
    expect_same computed.vcd plain.vcd
}

test_a_verilog_shutter_controller_passes_and_its_off_by_one_twin_is_caught() {
    need iverilog vvp
    local run=("$EDGEWISE" run --board sync-timing --for 6fields --report report.json
        --stimulus shutter_controller.vcd)

    iverilog -o good "$EXAMPLES/shutter_controller.v" && vvp good >/dev/null
    expect_status 0 "${run[@]}"
    expect_json report.json '.measurements["lz93n61.storage-time"] |
        [.min, .max] | map(. * 4.5e6 / 286 * 100 | round)' '[157,26157]'

    iverilog -DOFF_BY_ONE -o bad "$EXAMPLES/shutter_controller.v" && vvp bad >/dev/null
    expect_status 1 "${run[@]}"
    expect_json report.json '[.violations[] | select(.severity == "error") | .rule, .line]' \
        '["lz93n61.exst-disabled-range",280]'
}

# name_pulses HALF_LINE: reads "TIME LEVEL" changes in µs, and prints each low pulse's half line
# and kind.
name_pulses() {
    awk -v half="$1" '
        $2 == 0 { fell = $1; low = 1 }
        $2 == 1 && low {
            width = $1 - fell
            print int(fell / half + 0.25), width < 3.5 ? "equalising" : width < 9 ? "sync" : "broad"
            low = 0
        }'
}

test_csync_has_the_same_pulse_as_hacktv_in_every_half_line() {
    need hacktv
    local standard halves half_line samples
    for standard in "ntsc 1050 31.777778 429" "pal 1250 32 432"; do
        read -r standard halves half_line samples <<<"$standard"

        # At 13.5 MHz; the sync tip is below -0.28 of full scale, and is sliced at -0.22.
        { hacktv -o file:- -t int16 -m "$standard" -s 13500000 --nocolour test:colourbars \
            2>/dev/null || true; } | head -c $((2 * halves * samples)) | od -An -v -td2 -w2 |
            awk '{ level = $1 > -7200 } NR == 1 || level != last { print NR / 13.5, level }
                 { last = level }' | name_pulses "$half_line" >theirs

        scenario 1frame "set: {standard: $standard}" --wave csync.vcd --trace CSYNC
        awk '/^#/ { time = substr($0, 2) / 1e6 } /^[01]/ { print time, substr($0, 1, 1) }' \
            csync.vcd | name_pulses "$half_line" >ours
        (($(wc -l <ours) > halves / 2))
        expect_same ours theirs
    done
}

# cut_from PICOSECONDS <VCD: the same waveform, begun at that time.
cut_from() {
    awk -v start="$1" '
        !body { print; body = /enddefinitions/; next }
        /^\$/ { next }
        /^#/ {
            time = substr($0, 2) - start
            if (time > 0 && !begun) { begun = 1; print "#0"; for (code in value) print value[code] }
            if (begun) printf "#%.0f\n", time
            next
        }
        begun { print; next }
        { value[/^[01xz]/ ? substr($0, 2) : $2] = $0 }'
}

# pal_capture GLOB...: PAL with a legal trigger, one in line 333 and a short one, as capture.vcd.
pal_capture() {
    scenario 400lines "set: {standard: pal}
$(external "$(trigger 5 50us)" "$(trigger 333 50us)" "$(trigger 350 9us)")" \
        --wave capture.vcd "${@/#/--trace=}"
}

FOUND='[.violations[] | .rule, .line]'
BOTH='["lz93n61.exst-disabled-range",333,"lz93n61.exst-too-short",350]'

test_the_monitor_finds_its_place_in_a_capture_that_starts_anywhere() {
    local start
    pal_capture '[HV]D' 'EX*' TVMD OFDX VH1X
    expect_json report.json "$FOUND" "$BOTH"
    for start in 0 5000000 6400020000 19990000000; do
        cut_from $start <capture.vcd >cut.vcd
        expect_status 1 "$EDGEWISE" check cut.vcd --rules lz93n61 --report cut.json
        expect_json cut.json "[.violations[] | select(.severity == \"error\") | .rule, .line]" "$BOTH"
    done
}

test_the_monitor_takes_the_standard_from_the_setting_when_it_lacks_tvmd() {
    pal_capture HD VD EXST
    expect_status 1 "$EDGEWISE" check capture.vcd --rules lz93n61 --set standard=pal --report pal.json
    expect_json pal.json "$FOUND" "$BOTH"
    expect_text stdout lz93n61.cki-ratio CKI

    expect_status 1 "$EDGEWISE" check capture.vcd --rules lz93n61
    expect_text stdout lz93n61.field-length "set standard"
}

test_a_trigger_before_the_first_vdi_is_not_judged() {
    pal_capture HD VD EXST TVMD
    cut_from 20100000000 <capture.vcd >cut.vcd
    expect_status 1 "$EDGEWISE" check cut.vcd --rules lz93n61 --report cut.json
    expect_equal "$(broken cut.json)" lz93n61.exst-too-short
    expect_text stdout "before the first rise of VDI"
}

test_a_serial_word_cut_by_the_capture_is_not_judged() {
    scenario 3lines "$(word 8)" --wave whole.vcd --trace 'D?' --trace PSMD
    cut_from 106000000 <whole.vcd >cut.vcd
    "$EDGEWISE" check cut.vcd --rules lz93n61 --report cut.json >stdout 2>&1 || (($? == 2))
    expect_text stdout "within its first serial word"

    scenario 3lines "$(word 7)" --wave short.vcd --trace 'D?' --trace PSMD
    expect_status 1 "$EDGEWISE" check short.vcd --rules lz93n61
    expect_text stdout "D0 fell after 7 serial clocks"
}

test_the_sync_generators_monitor_finds_ckm1_from_the_line() {
    scenario 9lines "drive: {CKM1: 1, CKI: 25.426573 MHz}" --wave capture.vcd --trace HD --trace DOUT
    expect_status 0 "$EDGEWISE" check capture.vcd --rules lz92e60 --report capture.json
    expect_json capture.json '.rules["lz92e60.clki-ratio"].evaluations > 0'
}

run_tests
