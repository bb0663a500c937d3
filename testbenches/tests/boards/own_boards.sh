#!/bin/bash
# Chips as boards of their own, and boards that a scenario wires.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

test_a_chip_runs_alone_and_every_input_can_be_driven() {
    local chip standard pin
    for standard in ntsc pal; do
        expect_status 0 "$EDGEWISE" run --board lz92e60 --set standard=$standard --for 3fields --strict
    done
    for chip in lz92e60 lz93n61 lz92b31 lc9931b; do
        {
            echo "{board: $chip, for: 1us, drive: {"
            for pin in $("$EDGEWISE" describe $chip | awk '$1 ~ /^[0-9]+$/ && $3 == "in" { print $2 }'); do
                echo "$pin: 0,"
            done
            echo "}}"
        } >all.yaml
        expect_status 1 "$EDGEWISE" run all.yaml
        expect_text stdout "[$chip.supply-range]"
    done
}

test_the_lz93n61_follows_a_dump_of_hd_and_vd() {
    expect_status 0 "$EDGEWISE" run --board lz92e60 --for 2.2fields --wave sync.vcd
    echo '{board: lz93n61, drive: {D0: 0, D1: 0, D2: 1}}' >shutter.yaml
    expect_status 0 "$EDGEWISE" run shutter.yaml --stimulus sync.vcd --strict --report r.json
    expect_json r.json '.measurements["lz93n61.storage-time"].last * 1000 | round' 1
    expect_json r.json '.rules["lz93n61.cki-ratio"].evaluations > 570'
}

# logic_dump CYCLES: what an FPGA might make of the datasheet, in nanoseconds. It starts at X, gathers
# light for a field, shifts the frame by CYCLES rows and reads 40 of them.
logic_dump() {
    local pin
    # shellcheck disable=SC2016
    echo '$timescale 1ns $end $scope module tb $end'
    for pin in phi{1..4} phis{1..4} phih1 phih2 phir; do
        echo "\$var wire 1 $pin $pin \$end"
    done
    # shellcheck disable=SC2016
    echo '$upscope $end $enddefinitions $end #0 xphi1 xphis1 xphih2'
    awk -v cycles="$1" 'function step(area, n) { return 0 area n % 4 + 1 " " 1 area (n + 2) % 4 + 1 }
    BEGIN {
        print 100, "1phi1 1phi2 0phi3 0phi4 1phis1 1phis2 0phis3 0phis4 0phih1 1phih2 1phir"
        for (n = 0; n < 4 * cycles; n++) print 16e6 + 70 * n, step("phi", n), step("phis", n)
        for (n = 0; n < 4 * 40; n++) {
            print time = 16.1e6 + 16000 * n, step("phis", n)
            for (k = 0; n % 4 == 2 && k < 405; k++) {
                print time + 2005 + 140 * k, "1phih1 0phih2 0phir"
                print time + 2075 + 140 * k, "0phih1 1phih2 1phir"
            }
        }
    }' OFMT=%d CONVFMT=%d | sort -n | sed 's/^/#/'
}

# pixel COLUMN ROW: of picture.pgm, which is 378 by 486.
pixel() {
    tail -c $((378 * (486 - $2) - $1)) picture.pgm | od -An -tu1 -N1 | tr -d ' '
}

test_a_logic_dump_gives_the_sensors_verdict_and_picture() {
    # The scene is white in its left half, for its top tenth.
    awk 'BEGIN { print "P2 378 486 255"; for (i = 0; i < 378 * 486; i++) print (i % 378 < 189 && i < 378 * 48) * 255 }' >scene.pgm
    logic_dump 252 >good.vcd
    expect_status 0 "$EDGEWISE" run --board lc9931b --stimulus good.vcd --strict \
        --set scene=scene.pgm --picture picture.pgm --report r.json
    expect_json r.json '[.rules | .["lc9931b.frame-shift-count", "lc9931b.pixel-count"].evaluations]' '[2,39]'
    (($(pixel 186 44) > 200 && $(pixel 2 1) > 200)) || fail "the white part is dark"
    (($(pixel 191 44) < 50 && $(pixel 186 52) < 50)) || fail "the black part is bright"

    logic_dump 250 >short.vcd
    expect_status 1 "$EDGEWISE" run --board lc9931b --stimulus short.vcd --set scene=scene.pgm \
        --picture picture.pgm
    expect_text stdout "moved the image area by 250 rows"
    (($(pixel 186 50) > 200)) || fail "the picture has not moved down"

    sed '/^#16100000 /i #16090000 xphi1\n#16090100 1phi1' good.vcd >unknown.vcd
    expect_status 1 "$EDGEWISE" run --board lc9931b --stimulus unknown.vcd --for 16.1ms
    expect_text stdout "input PHI1 of lc9931b was at X for 100 ns"
}

test_a_scenario_clocks_the_sensor_in_logic_or_volts() {
    echo '{board: sanyo-camera, for: 20us, drive: {PHI1: [0, {at: 5us, level: 1}],
        PHI3: [1, {at: 5us, level: 7.5}], PHIR: 7.16 MHz}}' >s.yaml
    "$EDGEWISE" run s.yaml --wave w.vcd --trace PHI1 --trace PHI3 --trace PHIR >stdout || (($? == 1))
    expect_equal "$(grep -o '^r[0-9.]* ' w.vcd | grep -E '^r(12|7.5|9) ' | sort -u | xargs)" "r12 r7.5 r9"
    expect_status 0 "$EDGEWISE" info w.vcd --threshold 4
    grep -q 'PHIR .* 7.16 MHz' stdout || fail "PHIR is not the scenario's clock"
}

test_the_examples() {
    expect_status 0 "$EDGEWISE" run "$EXAMPLES/wide-sync.yaml" --strict --report r.json
    expect_json r.json '.rules.pixels.evaluations > 1000'
    expect_status 0 "$EDGEWISE" run "$EXAMPLES/two-generators.yaml" --strict
    # Without the aligner's pull on the net, the scenario's leaves the two out of step.
    sed 's/VD: VD, VRI: RESET/VD: VD, VRI: open/' "$EXAMPLES/two-generators.yaml" >apart.yaml
    expect_status 1 "$EDGEWISE" run apart.yaml
    expect_text stdout "[in-step]"
}

test_a_wired_camera_gives_the_picture_of_the_built_one() {
    cat >s.yaml <<'END'
board:
  chips:
    frame-transfer-timing: {pins: {FSCK: CLK}}
    frame-transfer-driver:
    lc9931b:
    video-processor:
  nets: {CLK: 14.318181818 MHz}
END
    expect_status 0 "$EDGEWISE" run s.yaml --for 3fields --strict --picture wired.pgm
    expect_status 0 "$EDGEWISE" run --board sanyo-camera --for 3fields --picture built.pgm
    (($(cmp -l wired.pgm built.pgm | wc -l) < 648 * 486 / 100)) || fail "the pictures differ"
}

test_an_open_drain_net_is_low_while_any_driver_is() {
    cat >s.yaml <<'END'
board:
  chips:
    a: {type: delay-line, pins: {IN: A, OUT: BUS}}
    b: {type: delay-line, pins: {IN: B, OUT: BUS}}
  nets: {A: 1, B: z, BUS: open-drain}
set: {b.delay: 1us}
for: 20us
drive:
  A: {at: 2us, level: 0, for: 3us}
  B: {at: 3us, level: 0, for: 3us}
  BUS: {at: 10us, level: 0, for: 1us}
END
    expect_status 0 "$EDGEWISE" run s.yaml --wave w.vcd --wave-timescale 1us
    expect_equal "$(awk '$5 == "BUS" { id = $4 } /^#/ { time = substr($0, 2) }
        substr($0, 2) == id { print time "=" substr($0, 1, 1) }' w.vcd | xargs)" "0=1 2=0 7=1 10=0 11=1"
}

test_an_input_that_is_left_open_floats_unless_it_is_driven() {
    echo '{board: {chips: {field-aligner: }}, for: 1us, drive: {REFHD: 0}}' >s.yaml
    expect_status 1 "$EDGEWISE" run s.yaml
    expect_text stdout "input VD of field-aligner is floating" "1 error"
}

# wrong BOARD TEXT: the board is in line 1, from column 8.
wrong() {
    echo "board: $1" >s.yaml
    expect_status 2 "$EDGEWISE" run s.yaml
    expect_text stderr "s.yaml:$2"
}

test_wrong_wiring_is_explained_at_its_place() {
    wrong '{nets: {A: 0}}' "1:8: the key 'chips' is missing"
    wrong '{chips: {}}' "1:16: a board has from 1 to 100 chips"
    wrong '{chips: {a: lz92e61}}' "1:20: unknown chip or part 'lz92e61'; did you mean 'lz92e60'?"
    wrong '{chips: {a.b: vco}}' "1:17: 'a.b' cannot name a chip"
    wrong '{chips: {a: vco, A: ntsc}}' "1:25: line 1 has a chip of this name too"
    wrong '{chips: {vco: {pins: {CONTRL: A}}}}' "1:30: unknown pin 'CONTRL'; did you mean 'CONTROL'?"
    wrong '{chips: {vco: {pins: {CONTROL: OUTT}}}}' "1:39: unknown net 'OUTT'; did you mean 'OUT'?"
    wrong '{chips: {vco: {pins: {CONTROL: OUT}}}}' "1:39: CONTROL of vco takes volts, and net OUT"
    wrong '{chips: {vco: {pins: {CONTROL: 1}}}}' "1:39: CONTROL of vco takes volts; tie it"
    wrong '{chips: {vco: {pins: {OUT: 0}}}}' "1:35: OUT is an output of vco, so it cannot be tied"
    wrong '{chips: {vco: {pins: {OUT: A, out: B}}}}' "1:38: pin OUT is wired twice"
    wrong '{chips: {lz92e60: {pins: {GND: 0}}}}' "1:34: pin GND carries no signal"
    wrong '{chips: {a: vco, b: vco}}' "1:25: net OUT has two drivers, OUT of a (line 1) and OUT of b"
    wrong '{chips: {a: vco}, nets: {OUT: 0}}' "1:17: net OUT is an input of the board"
    wrong '{chips: {a: loop-filter}, nets: {OUT: open-drain}}' "1:17: OUT of a puts out volts"
    wrong '{chips: {a: vco}, nets: {A: fast}}' "1:36: 'fast' is not a level"
    wrong '{chips: {a: vco}, nets: {A: 0 Hz}}' "1:36: a clock must be from"
    wrong '{chips: {a: vco}, picture: OUT}' "1:35: 'picture' needs a net of volts"
    wrong '{chips: {a: vco}, lines: HD}' "1:33: unknown net 'HD'"
}

run_tests
