#!/usr/bin/env bash
# What scenarios do to the pins, read back from the waveform, and what `run` and `describe` print.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

OWN_CHIP=$EW_BUILD/testbenches/examples/own_chip

# changes FILE NET: "TIME=VALUE ..." from a VCD.
changes() {
    awk -v net="$2" '
        $1 == "$var" && $5 == net && !id { id = $4 }
        /^#/ { time = substr($1, 2) }
        /^r/ && $2 == id { printf "%s%s=%s", gap, time, substr($1, 2); gap = " " }
        /^[01xz]/ && substr($1, 2) == id { printf "%s%s=%s", gap, time, substr($1, 1, 1); gap = " " }
    ' "$1"
}

# play STATUS [OPTION...] < SCENARIO: runs sync-timing in PAL, whose lines are 64 µs, with a
# waveform in microseconds.
play() {
    cat >scenario.yaml
    expect_status "$1" "$EDGEWISE" run scenario.yaml --board sync-timing --set standard=pal \
        --wave wave.vcd --timescale 1us --report report.json "${@:2}"
}

test_the_demonstration_finds_line_18() {
    expect_status 1 "$EDGEWISE" run "$EXAMPLES/exst-line-18.yaml" --report a.json
    expect_text stdout 'error: EXST fell in line 18' 'at 34.477 ms: frame 2, field 1, line 18 + 30.0 µs'
    expect_json a.json '[.violations[] | [.rule, .frame, .line, .signals[0]]]' \
        '[["lz93n61.exst-disabled-range",2,18,"EXST"]]'
    expect_json a.json .end_ps 133466666667
    [[ ! -s stderr ]] || fail 'a pipe got a progress bar'

    expect_status 1 "$EW_BUILD/testbenches/examples/exst_line_18" --report c.json
    expect_equal "$(jq -c '.violations, .rules, .measurements' c.json)" \
        "$(jq -c '.violations, .rules, .measurements' a.json)"
    expect_status 0 "$EDGEWISE" run "$EXAMPLES/exst-line-18.yaml" --set line=17 --for 3fields
    expect_status 0 "$EW_BUILD/testbenches/examples/exst_line_18" --set line=17 --for 3fields
}

test_levels_steps_and_overlapping_pulses() {
    play 1 --for 100us <<'END'
vars: {width: 30}
drive:
  FRS: low
  SINV: {at: 10us, level: 0, for: "${width}us"}
  SESL:
    - {at: 10us, level: 0, for: 30us}
    - {at: 20us, level: x, for: 5us}
    - {at: 40us, level: 0, for: 10us}
    - {at: 60us, level: 0}
    - {at: 70us, level: z, for: 10us}
END
    expect_equal "$(changes wave.vcd FRS)" '0=0'
    expect_equal "$(changes wave.vcd SINV)" '0=1 10=0 40=1'
    expect_equal "$(changes wave.vcd SESL)" '0=1 10=0 20=x 25=0 50=1 60=0 70=1 80=0'
}

test_repeats() {
    play 0 --for 7lines <<'END'
drive:
  SINV: {at: {line: 2, after: 5us}, level: 0, for: 1us, every: 2 lines}
  SESL: {at: 3us, level: 0, for: 2us, every: 10us, count: 2}
END
    expect_equal "$(changes wave.vcd SINV)" '0=1 69=0 70=1 197=0 198=1 325=0 326=1'
    expect_equal "$(changes wave.vcd SESL)" '0=1 3=0 5=1 13=0 15=1'
}

test_lines_count_from_the_real_rise_of_hd() {
    play 1 --for 400us <<'END'
drive:
  CKI: 9.65625 MHz
  SINV: {at: {line: 2}, level: 0, for: 1us, every: 1 line}
END
    expect_equal "$(changes wave.vcd SINV)" '0=1 128=0 129=1 256=0 257=1 384=0 385=1'
}

test_serial_words() {
    play 0 --for 50us <<'END'
drive:
  D2:
    - {at: 10us, word: 0b001, bits: 3, clock: D1, latch: D0}
    - {at: 30us, word: 0b01, bits: 2, first: msb, period: 4us, clock: D1, clock-edge: fall}
END
    expect_equal "$(changes wave.vcd D2)" '0=1 12=0 18=1 30=0 34=1'
    expect_equal "$(changes wave.vcd D1)" '0=1 10=0 11=1 12=0 13=1 14=0 15=1 32=0 34=1 36=0 38=1'
    expect_equal "$(changes wave.vcd D0)" '0=1 16=0 18=1'
}

test_volts() {
    play 1 --for 50us <<'END'
drive:
  VCC: {at: 40us, level: 4.4, for: 5us}
  SINV:
    - {at: 10us, level: 1.5 V, for: 5us}
    - {at: 20us, level: 2500 mV, for: 5us}
    - {at: 30us, level: 5.4 V, for: 5us}
END
    expect_equal "$(changes wave.vcd SINV)" '0=1 10=0 15=1 20=x 25=1'
    expect_json report.json '[.violations[] | [.rule, .time_ps / 1e6]] | map(select(.[0] | test("n61")))' \
        '[["lz93n61.input-level",20],["lz93n61.absolute-maximum",30],["lz93n61.absolute-maximum",40],["lz93n61.supply-range",40]]'
}

test_faults() {
    play 0 --for 100us <<'END'
drive: {FRS: 0, SINV: {at: 10us, level: 0, for: 10us}}
faults:
  - {delay: SINV, by: 3us}
  - {hold: SINV, level: 0, at: {line: 2}, for: 6us}
  - {swap: [FRS, SESL], at: 50us}
END
    expect_equal "$(changes wave.vcd SINV)" '0=1 13=0 23=1 64=0 70=1'
    expect_equal "$(changes wave.vcd FRS) $(changes wave.vcd SESL)" '0=0 50=1 0=1 50=0'
}

test_the_policy_decides_the_exit_status() {
    local pulse='drive: {EXST: {at: 10us, level: 0, for: 70us, every: 2 lines}}'
    play 0 --for 6lines <<<"$pulse"
    play 1 --for 6lines --strict <<<"$pulse"
    play 0 --for 6lines --strict <<<"$pulse"$'\nwaive: [lz93n61.exst-prohibited]'
    play 1 --for 6lines <<<"$pulse"$'\nexpect: [lz93n61.exst-too-short]'
    play 1 --for 6lines <<<"$pulse"$'\nseverities: {lz93n61.exst-*: error}\nstop-after: 2'
    expect_json report.json '[(.violations | length), .end_ps < 200e6]' '[2,true]'
    play 1 --for 6lines <<<"$pulse"$'\nchecks: [{check: setup, reference: rise HD, data: EXST, limit: 60us}]'
}

test_every_edge_and_shuffling_change_nothing() {
    local mode
    for mode in --quiet --every-edge --shuffle; do
        play 1 --for 12lines --seed 7 "$mode" <<'END'
drive:
  EXMD: 1
  EXST: {at: {line: 3}, level: 0, for: 10us, every: 4 lines}
faults: [{delay: HD, by: 1us, at: {line: 5}, for: 2 lines}, {swap: [FH1, FH2], at: 1us}]
END
        cat wave.vcd report.json >"result$mode"
    done
    expect_same result--quiet result--every-edge
    expect_same result--quiet result--shuffle
}

test_an_entry_that_never_plays_is_noted() {
    play 0 --for 1line <<<'drive: {SINV: {at: {frame: 9}, level: 0}}'
    expect_text stdout 'scenario.yaml:1:15: the run ended before this entry was due'
}

test_tracing() {
    play 0 --for 2us <<<'format: 1'
    expect_text stdout 'pixel-rate' '--trace'
    expect_text wave.vcd ' HD ' ' EXST '
    expect_no_text wave.vcd ' FH1 '
    play 0 --for 2us --trace 'FH?' --trace VD <<<'format: 1'
    expect_equal "$(awk '$1 == "$var" { print $5 }' wave.vcd | sort | xargs)" 'FH1 FH2 VD'
    play 2 --for 2us --trace CSYNK <<<'format: 1'
    expect_text stderr "--trace: unknown signal 'CSYNK'; did you mean 'CSYNC'?"
}

test_other_tools_read_the_waveform() {
    need vcd2fst sigrok-cli
    expect_status 0 "$EDGEWISE" run --board sync-timing --for 10lines --wave wave.vcd
    expect_status 0 vcd2fst wave.vcd wave.fst
    expect_status 0 sigrok-cli -I vcd:downsample=10000 -i wave.vcd --show
    expect_text stdout CSYNC
}

test_a_stimulus_drives_the_inputs_that_it_names() {
    cat >in.vcd <<'END'
$timescale 1us $end
$scope module tb $end $var wire 1 a sinv $end $var wire 1 b other $end $var wire 1 c HD $end
$upscope $end $enddefinitions $end
#0 1a 1b 0c
#5 0a
#7 0b
END
    echo 'drive: {FRS: 0, SINV: 1}' >scenario.yaml
    expect_status 0 "$EDGEWISE" run scenario.yaml --board sync-timing --for 20us --wave wave.vcd \
        --wave-timescale 1us --stimulus in.vcd --map 'SESL=!other'
    expect_equal "$(changes wave.vcd SINV) $(changes wave.vcd SESL) $(changes wave.vcd FRS)" \
        '0=1 5=0 0=0 7=1 0=0'
    expect_text stdout "the stimulus drives SINV in the scenario's place"

    expect_status 0 "$EDGEWISE" run --board sync-timing --for 20us --wave wave.vcd \
        --wave-timescale 1us --stimulus in.vcd --timescale 2us
    expect_equal "$(changes wave.vcd SINV)" '0=1 10=0'

    expect_status 2 "$EDGEWISE" run --board sync-timing --stimulus in.vcd --map HD=other
    expect_text stderr '--map: HD is an output of lz92e60'
    sed -i s/sinv/nothing/ in.vcd
    expect_status 2 "$EDGEWISE" run --board sync-timing --stimulus in.vcd
    expect_text stderr 'in.vcd: no signal is named after an input' EXST
}

test_a_chip_from_outside_gets_everything() {
    expect_status 0 "$OWN_CHIP" "$EXAMPLES/own-chip.yaml"
    expect_status 0 "$OWN_CHIP" "$EXAMPLES/own-chip.yaml" --set watchdog.timeout=50 --for 1ms \
        --wave wave.vcd --timescale 1us
    expect_equal "$(changes wave.vcd RESET)" '0=1 49=0 100=1 150=0 900=1 950=0'
    expect_status 1 "$OWN_CHIP" "$EXAMPLES/own-chip.yaml" --set watchdog.kick-width=1.001us
    expect_text stdout 'KICK was high for only 1 µs [watchdog.short-kick]'
    expect_status 0 "$OWN_CHIP" describe watchdog
    expect_text stdout '1000 clocks' watchdog.supply-range
}

test_describe() {
    local name
    expect_status 0 "$EDGEWISE" describe
    for name in $(awk '/^  [a-z]/ { print $1 }' stdout | xargs); do
        expect_status 0 "$EDGEWISE" describe "$name"
        expect_text stdout "$name: "
    done
    expect_status 0 "$EDGEWISE" describe LZ93N61
    grep -Eq '^ +11 +EXST +in +pull-up' stdout
    grep -Eq '^ +read-out-delay +0.57 lines +0.57 lines +assumed' stdout
    expect_status 0 "$EDGEWISE" describe sync-timing
    expect_text stdout 'ntsc|pal' lz93n61.exst-disabled-range lz93n61.storage-time
    expect_status 0 "$EDGEWISE" describe lz93n61.cki-ratio
    expect_text stdout 'Severity: error' 'Origin: datasheet'
    expect_status 2 "$EDGEWISE" describe lz93n61.cki-ration
    expect_text stderr "did you mean 'lz93n61.cki-ratio'?"
}

test_help_version_and_profile() {
    expect_status 0 "$EDGEWISE" --help
    expect_text stdout 'run [SCENARIO]' --every-edge 'Exit status'
    expect_status 0 "$EDGEWISE" describe --help
    expect_no_text stdout --wave
    expect_status 0 "$EDGEWISE" --version
    grep -Eqx 'edgewise [0-9]+\.[0-9]+\.[0-9]+' stdout
    expect_status 0 "$EW_BUILD/testbenches/examples/exst_line_18" --help
    expect_text stdout 'the line of frame 2 in which EXST falls (18 by default)'
    expect_status 0 "$EDGEWISE" run --board sync-timing --for 2lines --profile --wave w.vcd --trace CKI
    grep -Eq '^ +[0-9]{4} +CKI +[^ -]' stdout
}

run_tests
