#!/usr/bin/env bash
# The camera boards through the command: each rule on both sides of its limit, the datasheet's
# measurements, saved files and the examples.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# broken_rules DURATION SCENARIO-KEYS: runs sanyo-camera and prints the sensor's rules that fail.
broken_rules() {
    echo "{board: sanyo-camera, for: $1, $2}" >scenario.yaml
    "$EDGEWISE" run scenario.yaml --report report.json >stdout || (($? == 1)) || fail "$2"
    jq -r '[.rules | to_entries[] | select(.value.violations > 0) | .key
        | select(startswith("lc9931b.")) | ltrimstr("lc9931b.")] | join(" ")' report.json
}

# trips RULE SCENARIO-KEYS [DURATION]
trips() {
    local rules
    rules=$(broken_rules "${3:-16 lines}" "$2")
    [[ " $rules " == *" $1 "* ]] || fail "$2 broke '$rules', not $1"
}

test_voltages_at_their_limits_pass() {
    local driver=frame-transfer-driver
    expect_equal "$(broken_rules "16 lines" "set: {temperature: 55, $driver.low: 0.5,
        $driver.image-high: 12.5, $driver.middle: 13.5, $driver.storage-high: 11.5,
        $driver.horizontal-high: 8.5, $driver.reset-high: 9.5},
        drive: {VDD: 17.5 V, OFD: 15.5 V, VGG: 6 V, OG: 5 V, ID: 12 V, VSS: 8 V, SUB: 0.1 V}")" ""
}

test_voltages_past_their_limits_fail() {
    local driver=frame-transfer-driver level
    for level in "low: -0.01" "image-high: 12.51" "middle: 4.99" "storage-high: 11.49" \
        "horizontal-high: 9.51" "reset-high: 8.49"; do
        trips clock-level "set: {$driver.$level}" "5 lines"
    done
    expect_equal "$(broken_rules "4 lines" "set: {temperature: 55.1},
        drive: {VDD: 18.51 V, VSS: 10.01 V, SUB: 0.11 V}")" \
        "absolute-maximum substrate supply-range temperature"
    trips supply-range "drive: {VSS: 3.99 V}" "2 lines"
    trips absolute-maximum "set: {lc9931b.reset-level: 10.01}" "2 lines"
    trips absolute-maximum "faults: [{hold: OUT, level: -0.31 V, at: 20us}]" "2 lines"
    expect_equal "$(broken_rules "2 lines" "set: {lc9931b.reset-level: 9.99}")" ""
}

test_phase_rules() {
    trips phase-order "faults: [{swap: [PHI1, PHI3]}]"
    trips phase-order "faults: [{hold: S2, level: 0}]"
    # A quarter cycle is 69.8 ns, and 30 ns of it must be left.
    trips phase-overlap "faults: [{delay: PHI2, by: 40ns}]"
    expect_equal "$(broken_rules "16 lines" "faults: [{delay: PHI2, by: 39ns}]")" ""
    trips horizontal-phases "faults: [{delay: H2, by: 5ns}]" "2 lines"
    trips reset-timing "faults: [{delay: R, by: 5ns}]" "2 lines"
    trips reset-timing "faults: [{hold: R, level: 0}]"
}

test_gates_that_are_all_low_lose_the_charge_and_all_high_merge_it() {
    local level gate faults
    for level in "0 V" "12 V"; do
        faults=
        for gate in 1 2 3 4; do faults+="{hold: PHI$gate, level: $level, at: 30ms, for: 1us}, "; done
        trips phase-order "faults: [$faults]" "2 fields"
        cat stdout >>all
    done
    expect_text all "are all low" "charge is lost" "are all high" "runs together"
}

test_width_rule() {
    # 70 ns less 10 % is half a cycle of 15.873 MHz halved.
    trips pulse-width "drive: {CLK: 15.88 MHz}" "2 lines"
    expect_equal "$(broken_rules "16 lines" "drive: {CLK: 15.5 MHz}")" ""
    trips pulse-width "set: {lc9931b.line-shift-width: 36us}"
}

test_a_lasting_fault_is_reported_once_for_each_pin() {
    expect_status 1 "$EDGEWISE" run --board sanyo-eval --for 2.1fields --report r.json \
        --set frame-shift=1.79MHz --set frame-transfer-driver.storage-high=13
    expect_json r.json '.rules | map_values(.violations)
        | [.["lc9931b.pulse-width"], .["lc9931b.clock-level"]]' '[8,4]'

    expect_equal "$(broken_rules "2.1 fields" "set: {temperature: -10.1}, faults: [
        {hold: PHIS1, level: 13 V, at: 60us, for: 1us},
        {hold: PHIS1, level: 13 V, at: 100us, for: 1us},
        {hold: PHIS1, level: 13 V, at: 34ms, for: 1us}]")" "clock-level temperature"
    expect_json report.json '[.violations[].time_ps / 1e6 | floor]' '[0,60,34000]'
}

test_a_very_slow_frame_shift_is_counted_right() {
    expect_status 0 "$EDGEWISE" run --board sanyo-eval --set frame-shift=4kHz --for 145ms \
        --report r.json
    expect_json r.json '.rules["lc9931b.frame-shift-count"].evaluations' 4
}

test_count_rules() {
    local timing=frame-transfer-timing
    trips frame-shift-count "set: {$timing.frame-shift-cycles: 251}"
    trips frame-shift-count "set: {$timing.frame-shift-cycles: 253}"
    trips line-shift-count "set: {$timing.line-shifts: 251}" "267 lines"
    trips line-shift-count "faults: [{hold: I1, level: 1}, {hold: I2, level: 0},
        {hold: I3, level: 0}, {hold: I4, level: 0}]" "2.1 fields"
    expect_text stdout "1008 line shifts have come with no frame shift"
    trips pixel-count "faults: [{hold: H2, level: 1, at: {frame: 1, line: 14, after: 20us}, for: 2us}]"
    expect_text stdout "pulses of PHIH2"
    trips pixel-count "set: {$timing.pixels-start: 76}"
    expect_equal "$(broken_rules "267 lines" "set: {$timing.pixels-start: 75}")" ""
}

test_a_sensor_without_its_supply_gives_no_signal() {
    trips supply-range "drive: {VDD: 0 V}" "2.1 fields"
    expect_json report.json '.measurements["video-processor.signal"].max' 0
}

# camera_test compares the other two cameras.
test_every_edge_gives_the_same_report_and_picture() {
    local board mode
    for board in sanyo-eval defect-compensator; do
        for mode in "" --every-edge; do
            expect_status 0 "$EDGEWISE" run --board $board --for 26lines --set light=1000 $mode \
                --picture "picture$mode.pgm" --report r.json
            jq .rules,.measurements r.json >"report$mode"
        done
        expect_same report report--every-edge
        expect_same picture.pgm picture--every-edge.pgm
    done
}

# The datasheet's figures. The list has as many defects as the standard allows, with levels on both
# sides of its 20, 35 and 60 mV.
test_evaluation() {
    {
        printf '%s\n' "180 240 21.5mV" "180 260 18.5mV" "190 250 -37mV" "190 260 -33mV" \
            "192 250 -58mV"
        printf '%s white\n' "182 240" "60 "{100..103} "62 100" "5 "{5,7,9,11,13}
        printf '%s -45mV\n' "300 "{100,102,104} "370 "{5,7,9}
        printf '%s 15mV\n' {101..107}" 400"
        printf '%s -13mV\n' "200 "{401..407}
    } >allowed.txt
    expect_status 0 "$EDGEWISE" run --board sanyo-eval --set defects=allowed.txt --strict \
        --report full.json
    expect_json full.json '.measurements | map_values(.mean) | [
        (.["lc9931b.sensitivity"] | . > 0.052 and . < 0.06),
        (.["lc9931b.saturation"] | . > 0.31 and . < 0.36),
        (.["lc9931b.dark"] / 0.005 - 1 | fabs) < 0.02,
        (.["lc9931b.smear"] / 0.04 - 1 | fabs) < 0.1,
        (.["lc9931b.fluctuation"] | . > 1 and . < 15),
        (.["lc9931b.saturation-fluctuation"] | . > 1 and . < 20),
        .["lc9931b.white-defect-count"] == 12, .["lc9931b.black-defect-count"] == 8] | all'

    {
        cat allowed.txt
        printf '%s\n' "181 240 white" "60 104 white" "108 400 15mV" "200 408 -13mV" \
            "100 50 -63mV" "3 300 white"
    } >rejected.txt
    expect_status 1 "$EDGEWISE" run --board sanyo-eval --set defects=rejected.txt \
        --set frame-shift=1.79MHz --set lc9931b.shading=40 --set lc9931b.dark=8.1mV \
        --set lc9931b.sensitivity=49.5mV --report half.json
    expect_text stdout "warning: zone I has 3 white defects" "zone II has 6 white defects" \
        "error: the sensor has 15 white defects" "error: the sensor has 9 black defects" \
        "zone II has 4 black defects" "column 100, row 50 is 63 mV below" \
        "row 240 has 3 adjacent defects, from column 180" "column 60 has 5 adjacent defects" \
        "row 400 has 8 adjacent pixels" "column 200 has 8 adjacent pixels" "lc9931b.dark is" \
        "lc9931b.fluctuation is" "warning: PHI" "error: the centre has 3 white defects" \
        "error: the rim has 6 white defects" "lc9931b.sensitivity is 49" "lc9931b.smear is"
    expect_json half.json '.measurements["lc9931b.smear"].mean / 0.08 - 1 | fabs < 0.1'
}

test_a_sensor_that_saturates_too_soon_fails() {
    expect_status 1 "$EDGEWISE" run --board sanyo-eval --set lc9931b.saturation=295mV --for 8fields
    expect_text stdout "lc9931b.saturation is 29" "The minimum is 300 mV"
}

test_saved_files() {
    expect_status 0 "$EDGEWISE" run --board sharp-camera --for "290 lines" --picture p.png \
        --report r.html --set samples=video.csv --set sample-rate=20MHz
    expect_equal "$(head -c 4 p.png | tail -c 3)" PNG
    expect_text r.html "data:image/png"
    expect_status 0 "$EDGEWISE" check video.csv --rules ntsc --map CSYNC=VIDEO --report c.json
    expect_json c.json '.rules["tv.sync-width"].evaluations > 250'

    cp p.png before.png
    expect_status 2 "$EDGEWISE" run --board sanyo-camera --set scene=video.csv --picture p.png
    expect_text stderr "video.csv: not a PNG or PGM"
    expect_same p.png before.png
    expect_status 2 "$EDGEWISE" run --board sanyo-camera --set scene=p.png --picture p.png
    expect_same p.png before.png
}

test_settings_may_be_written_as_the_docs_show_them() {
    expect_status 1 "$EDGEWISE" run --board sanyo-camera --for 3lines --set defects=none \
        --set "temperature=56 °C" --set light=35lux
    expect_text stdout "lc9931b is at 56 °C"
    expect_status 0 "$EDGEWISE" run --board genlock --for 1line --set loop-filter.r1=100kΩ
}

test_each_fault_of_the_gallery_gives_its_report() {
    local scenario
    for scenario in "$EXAMPLES"/camera-faults/*.yaml; do
        expect_status 1 "$EDGEWISE" run "$scenario" --strict
        expect_text stdout "$(sed -n "/faults\/$(basename "$scenario" .yaml).png/,\$p" \
            "$EW_SOURCE/doc/faults.md" | grep -m 1 -E '^(error|warning): ' || echo no violation)"
    done
}

test_auto_exposure() {
    local firmware=$EW_BUILD/testbenches/examples/auto_exposure
    expect_status 0 "$firmware" --report good.json
    expect_json good.json '.measurements["exposure.error"].max > 100'
    expect_json good.json '.rules["exposure.converges"].evaluations' 1
    expect_status 1 "$firmware" --set firmware=buggy --for "70 ms" --report buggy.json
    expect_json buggy.json '.violations[0] | [.rule, .line]' '["lz93n61.exst-disabled-range",18]'
}

# A field is 1.668 periods of the flicker, which leaves 16.5 % of its depth of 50 % either way.
test_flickerless() {
    expect_status 0 "$EW_BUILD/testbenches/examples/flickerless" --report r.json
    expect_json r.json '.measurements["beat.normal"].mean | . > 12 and . < 17'
    expect_json r.json '.measurements["beat.flickerless"].mean < 0.5'
}

run_tests
