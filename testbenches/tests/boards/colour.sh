#!/usr/bin/env bash
# Colour as a user meets it: in files, in reports, from a capture and on a board of their own.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

BRIEF=(--for 60lines --set light=480 --set scene=bars)

# 2 for colour, 0 for grey.
png_type() {
    od -An -j25 -N1 -tu1 "$1" | tr -d ' '
}

# The grey of each bar in a row of an NTSC picture, in tenths of white.
bar_tenths() {
    tail -c $((648 * (486 - 41))) "$1" | od -An -v -N648 -w81 -tu1 |
        awk '{ for (i = 31; i <= 50; i++) sum += $i; printf "%.0f ", sum / 510; sum = 0 }'
}

test_the_picture_and_the_report_are_in_colour() {
    expect_status 0 "$EDGEWISE" run --board colour-camera "${BRIEF[@]}" --strict --picture p.png \
        --report r.html
    expect_equal "$(png_type p.png)" 2
    grep -o 'data:image/png;base64,[^"]*' r.html | cut -d, -f2 | base64 -d >shown.png
    expect_same shown.png p.png
    expect_status 0 "$EDGEWISE" run --board sharp-camera "${BRIEF[@]}" --picture p.png
    expect_equal "$(png_type p.png)" 0
}

# The luminance of 75 % bars is 1, 0.66, 0.53, 0.44, 0.31, 0.22, 0.09 and 0.
test_a_capture_of_hacktv_is_shown_whatever_its_levels() {
    need hacktv
    { hacktv -o file:- -t int16 -m ntsc -s 13500000 test:colourbars 2>/dev/null || true; } |
        od -An -v -N100000 -td2 -w2 |
        awk 'BEGIN { print "Time (s),CH1 (V)" }
             { printf "%.10f,%.4f\n", NR / 13.5e6, 1.3 - $1 / 16000 }' >scope.csv
    expect_status 0 "$EDGEWISE" check scope.csv --rules ntsc --map 'CSYNC=!CH1' --picture p.pgm
    expect_equal "$(bar_tenths p.pgm)" '10 7 5 4 3 2 1 0 '
    expect_status 0 "$EDGEWISE" check scope.csv --rules ntsc --map 'CSYNC=!CH1' --picture p.png
    expect_equal "$(png_type p.png)" 2
}

test_logic_has_no_picture() {
    expect_status 0 "$EDGEWISE" run --board sync-timing --for 12lines --wave sync.vcd
    expect_status 2 "$EDGEWISE" check sync.vcd --rules ntsc --picture p.png
    expect_text stderr 'composite video for CSYNC'
}

test_a_scenario_can_wire_the_colour_parts() {
    cat >own.yaml <<'YAML'
board:
  chips:
    lz92e60:
      pins: {CFMI: CFMO, TVM1: 0, TVM2: 0, CKM1: 0, CKM2: 0, CPMD: 0, CPBL: 0, CPI: 0, RPI: 0}
    lz93n61: {pins: {D0: 0, D1: 0, D2: 0}}
    phase-delays:
    vertical-driver:
    mosaic-sensor:
    colour-processor: {pins: {SAMPLE: FS, RESET-SAMPLE: FCDS, CLAMP: BCP1}}
  nets: {CKI: 19.06993 MHz, 4FSC: 14.318182 MHz}
YAML
    expect_status 0 "$EDGEWISE" run own.yaml "${BRIEF[@]}" --strict --picture p.png
    expect_equal "$(png_type p.png)" 2
}

run_tests
