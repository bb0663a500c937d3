#!/usr/bin/env bash
# The loop boards as a user breaks them, and the television rules against hacktv.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# trips RULE BOARD DURATION SETTINGS [LINE]: a scenario with that line must break that rule.
trips() {
    printf 'board: %s\nfor: %s\nset: {%s}\n%s\n' "$2" "$3" "$4" "${5-}" >scenario.yaml
    expect_status 1 "$EDGEWISE" run scenario.yaml --strict --report out.json
    jq -e ".rules[\"$1\"].violations > 0" out.json >/dev/null || fail "$1 was kept:"$'\n'"$(cat stdout)"
}

chip_trips() {
    trips "lz92b31.$1" defect-compensator 36ms "picture: none${3:+, $3}" "$2"
}

# With no offset the loop is locked, and the television rules armed, from early in frame 2.
hold_trips() {
    trips "$1" genlock 4frames 'offset: 0' \
        "faults: [{hold: $2, level: $3, at: {frame: 3, line: $4, after: $5}, for: $6}]"
    expect_json out.json '[.violations[] | select(.rule | startswith("tv."))] | length <= 2'
    expect_json out.json "any(.violations[]; .rule == \"$1\" and .frame == 3 and .line == $4)"
}

test_each_rule_of_the_lz92b31() {
    chip_trips cki-ratio 'faults: [{hold: HP, level: 0, at: 1ms, for: 100us}]'
    chip_trips cl-count 'faults: [{hold: CL, level: 0, at: 1ms, for: 100us}]'
    chip_trips standard 'drive: {NTSC: 0}'
    chip_trips rom-setup '' 'defect-rom.access: 169ns'
    chip_trips rom-contents '' 'rom: frame'
    chip_trips rom-contents 'faults: [{hold: DA, level: 0, for: 100us}]'
    expect_json out.json '.measurements["lz92b31.defects"].min' 0 # line 0 has gone by
    chip_trips defect-address 'faults: [{hold: DX, level: 1}]'
    chip_trips defect-address 'faults: [{hold: STO, level: 0}]'
    chip_trips defect-address '' 'lz92b31.bit-time: 100'
    chip_trips test-pin 'drive: {TE: 0}'
    chip_trips floating-input 'faults: [{hold: CL, level: z}]'
    chip_trips supply-range 'drive: {VCC: 4.49 V}'
    chip_trips absolute-maximum 'faults: [{hold: AL1, level: 5.31 V}]'
    chip_trips absolute-maximum 'faults: [{hold: AL2, level: -0.31 V}]'
}

test_the_lz92b31_passes_just_inside_its_limits() {
    cat >scenario.yaml <<'END'
board: defect-compensator
for: 36ms
set: {picture: none, offset: 0, defect-rom.access: 168ns}
drive: {VCC: 4.5 V, FIE: 0, TE: 1}
faults: [{hold: AL1, level: 4.8 V, for: 1us}, {hold: AL2, level: -0.3 V, for: 1us}]
END
    expect_status 0 "$EDGEWISE" run scenario.yaml --strict
}

test_each_rule_of_the_loop() {
    trips pll.lock-timeout genlock 21frames '' 'faults: [{swap: [RPI, CPI]}]'
    expect_json out.json '[.violations[].rule]' '["pll.lock-timeout"]'
    trips pll.lock-timeout defect-compensator 5frames 'picture: none, pll.timeout: 4' \
        'faults: [{swap: [HREF, HCH]}]'
    trips pll.field-alignment genlock 5frames 'reference: external, pll.timeout: 4' 'drive: {VRI: 1}'
    trips pll.lost-lock genlock 8frames 'offset: 0' 'faults: [{delay: CPI, by: 200ns, at: 50ms}]'
    expect_json out.json '.measurements["pll.lock-time"].count' 2
    sed -i s/200ns/140ns/ scenario.yaml
    expect_status 0 "$EDGEWISE" run scenario.yaml --strict
}

# The reference is 0.087 % fast.
test_a_scenario_can_be_the_outside_reference() {
    local hd='REFHD: {at: 1ms, level: 1, for: 6us, every: 63.5 us}'
    printf 'board: genlock\nfor: 4frames\nset: {reference: external}\ndrive: {%s}\n' "$hd" >a.yaml
    expect_status 0 "$EDGEWISE" run a.yaml --wave a.vcd --report run.json
    expect_json run.json '.measurements["pll.lock-time"].count' 1

    expect_status 0 "$EDGEWISE" check a.vcd --rules pll --map REFERENCE=REFHD --map LOCAL=HD \
        --report check.json
    expect_json check.json '.measurements["pll.lock-time"].mean * 1e6 | round' \
        "$(jq '.measurements["pll.lock-time"].mean * 1e6 | round' run.json)"
    expect_json check.json '.measurements["pll.phase-error"] | .max < 150e-9 and .min > -150e-9'
}

test_fields_that_slip_after_aligning_are_reported() {
    trips pll.field-alignment genlock 4frames 'reference: external, offset: 0, reference-line: 1' \
        'faults: [{delay: VD, by: 32us, at: 110ms}]'
    expect_text stdout 'a field of the reference began without'
}

test_a_signal_with_no_field_sync_is_reported_once() {
    printf 'board: sync-timing\nfor: 3fields\n' >a.yaml
    "$EDGEWISE" run a.yaml --quiet --wave a.vcd --trace HD
    expect_status 1 "$EDGEWISE" check a.vcd --rules ntsc --map 'CSYNC=!HD' --report out.json
    expect_json out.json '.rules["tv.field-sequence"].violations' 1
}

test_each_television_rule() {
    hold_trips tv.sync-width CSYNC 0 100 6us 1us
    hold_trips tv.equalising-width CSYNC 0 2 3us 1.3us
    hold_trips tv.serration-width CSYNC 0 5 28us 1.5us
    hold_trips tv.field-sequence CSYNC 1 2 30us 10us
    hold_trips tv.line-period CSYNC 1 100 1us 10us
    hold_trips tv.blanking-width CBLK 0 100 10us 2us
    hold_trips tv.front-porch CBLK 1 100 0us 1us
    hold_trips tv.burst-position BF 0 100 6us 1.5us
    hold_trips tv.burst-lines BF 0 100 1us 20us
    trips tv.line-rate genlock 5frames 'crystal.error: 30'
    trips tv.lines-per-frame genlock 5frames 'offset: 0' \
        'drive: {VRI: [{at: {frame: 3, line: 500, after: 30us}, level: 0, for: 10us}]}'
}

test_an_open_loop_shows_before_the_time_out() {
    local fault offset
    for fault in 'HC, level: 0' 'AL1, level: 0 V' 'AL2, level: 0 V'; do
        trips pll.steering defect-compensator 1frame 'picture: none' "faults: [{hold: $fault}]"
    done
    for offset in -1.2 1.2; do # it pulls in at its rail
        expect_status 0 "$EDGEWISE" run --board defect-compensator --set picture=none \
            --set offset=$offset --for 3frames --strict
    done
}

test_a_tester_that_cannot_finish_breaks_a_rule() {
    local net
    for net in READ SAMPLE; do
        trips sensor-tester.read-out sanyo-eval 10fields '' "faults: [{hold: $net, level: 0}]"
    done
}

test_each_part_reports_a_floating_input() {
    local fault part board net
    for fault in defect-rom:defect-compensator:RST defect-timing:defect-compensator:STO \
        field-aligner:genlock:REFVD frame-transfer-timing:sanyo-camera:CLK \
        frame-transfer-driver:sanyo-camera:MID sensor-tester:sanyo-eval:READ \
        vertical-driver:sharp-camera:V1X interline-sensor:sharp-camera:FI \
        video-processor:sharp-camera:CBLK; do
        IFS=: read -r part board net <<<"$fault"
        trips "$part.floating-input" "$board" 1line "$([[ $board != genlock ]] ||
            echo reference: external)" "faults: [{hold: $net, level: z}]"
    done
}

test_the_rom_refuses_what_does_not_fit() {
    seq 9 | sed 's/$/ 100/' >crowded.txt
    expect_status 2 "$EDGEWISE" run --board defect-compensator --set defects=crowded.txt
    expect_text stderr crowded.txt 'row 100' 'more than 8 defects'
    expect_status 2 "$EDGEWISE" run --board defect-compensator --set defects=crowded.txt \
        --set defect-rom.records=8
    expect_text stderr '9 defects do not fit in a ROM of 8'
    sed -i 1d crowded.txt
    expect_status 0 "$EDGEWISE" run --board defect-compensator --set defects=crowded.txt \
        --set picture=none --for 36ms --strict --report out.json
    expect_json out.json '.measurements["lz92b31.defects"].min' 8
}

test_the_examples() {
    expect_status 0 "$EDGEWISE" run "$EXAMPLES/genlock-cable.yaml" --strict
    expect_status 0 "$EDGEWISE" run --board defect-compensator --for 36ms --strict \
        --set defects="$EXAMPLES/defects.csv"
}

test_a_saved_waveform_gets_the_same_verdict() {
    hold_trips tv.sync-width CSYNC 0 100 6us 1us
    expect_status 1 "$EDGEWISE" run scenario.yaml --set offset=0.1 --wave run.vcd --report run.json
    expect_status 1 "$EDGEWISE" check run.vcd --rules ntsc --report check.json
    expect_equal "$(jq -c '[.violations[] | [.rule, .line, .time_ps]]' check.json)" \
        "$(jq -c '[.violations[] | [.rule, .line, .time_ps]]' run.json)"
}

# slice_hacktv STANDARD SAMPLES LINES: CSYNC from its composite video, and a BF at the standard's
# place in each line where the video has a burst. The mean of three samples hides the colour.
slice_hacktv() {
    { hacktv -o file:/dev/stdout -t int16 -m "$1" -s 13500000 test:colourbars 2>/dev/null || true; } |
        head -c $((2 * $2 * $3)) | od -An -v -td2 -w$((2 * $2)) | awk '
        function put(sample) { printf "%.10f,%d,%d\n", ((NR - 1) * NF + sample) / 13500000, high, flag }
        function slice(from, to, i) {
            for (i = from; i <= to; i++) {
                if ((older + old + $i > 3 * -4900) != high) { high = !high; put(i) }
                older = old
                old = $i
            }
        }
        BEGIN { print "Time [s],CSYNC,BF"; high = 1 }
        NR > 40 {
            slice(1, 75)
            if ($88 > 1500 || $89 > 1500 || $90 > 1500 || $91 > 1500) {
                flag = 1; put(78); flag = 0; put(110)
            } else slice(76, 110)
            slice(int(NF / 2) - 70, int(NF / 2) + 40)
            slice(NF - 70, NF)
        }' >video.csv
    expect_status 0 "$EDGEWISE" check video.csv --rules "$1" --strict --report out.json \
        --sample-period 75ns
    expect_json out.json '.rules["tv.lines-per-frame"].evaluations > 0'
    expect_json out.json ".rules[\"tv.burst-lines\"].evaluations > $3 - 50"
}

test_hacktv_has_the_same_fields_and_bursts() {
    need hacktv
    slice_hacktv ntsc 858 830
    slice_hacktv pal 864 1300
    expect_status 1 "$EDGEWISE" check video.csv --rules ntsc
    expect_text stdout 'looks like PAL'
    expect_status 1 "$EDGEWISE" check video.csv --rules pal --map 'CSYNC=!CSYNC'
    expect_text stdout 'looks inverted'
}

run_tests
