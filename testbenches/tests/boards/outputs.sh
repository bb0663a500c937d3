#!/bin/bash
# The rules for the chips' outputs: wrong places, order and polarity, legal stops, and captures.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# play STATUS BOARD DURATION YAML [OPTION...]: runs it under --strict into out.json.
play() {
    printf 'board: %s\nfor: %s\n%s\n' "$2" "$3" "$4" >a.yaml
    expect_status "$1" "$EDGEWISE" run a.yaml --strict --report out.json "${@:5}"
}

# breaks RULE BOARD DURATION YAML [OPTION...]
breaks() {
    play 1 "${@:2}"
    expect_json out.json ".rules[\"$1\"].violations > 0"
}

# sample PICOSECONDS START <IN.vcd: as an analyser would see it, from START on.
sample() {
    awk -v step="$1" -v start="$2" '
        /^#/ { t = substr($0, 2) - start; t = t <= 0 ? 0 : int((t + step - 1) / step) * step
               if (!begun || t != last) printf "#%.0f\n", t
               begun = 1; last = t; next }
        { print }'
}

test_a_dead_net_is_reported_when_it_is_overdue() {
    breaks lz92e60.running sync-timing 30lines 'faults: [{hold: HD, level: 0, at: {line: 20, after: 30us}}]'
    expect_json out.json '[.violations[] | select(.rule | endswith("running")) | [.severity, .time_ps < 1.3e9]]' \
        '[["error",true],["error",true]]'
    breaks lz92b31.output-timing defect-compensator 3lines \
        $'set: {picture: none}\nfaults: [{hold: CLK, level: 0}]'
}

test_no_row_rests_while_a_clock_comes_from_outside() {
    breaks lz92e60.running lz92e60 30ms 'drive: {CLKI: {at: 29ms, level: 0, for: 300us}}'
}

test_a_brief_stop_of_a_phase_input_is_counted() {
    breaks lz93n61.output-timing sync-timing 5lines \
        'faults: [{hold: SPI1, level: 0, at: {line: 3, after: 30us}, for: 2us}]'
}

# A hold may stretch a pulse and leave the line's count as it was, so each is tried at two phases.
test_one_stretched_level_of_a_pixel_clock_is_reported() {
    local fault level at
    for fault in SC1:lz92e60 SC2:lz92e60 SE:lz93n61 SP1:lz93n61 SP2:lz93n61 SPI2:lz93n61; do
        for level in 0 1; do
            for at in 150us 150.13us; do
                breaks "${fault#*:}.running" sync-timing 3lines \
                    "faults: [{hold: ${fault%:*}, level: $level, at: $at, for: 300ns}]"
            done
        done
    done
}

test_a_brief_stop_of_the_subcarrier_clock_is_reported() {
    breaks lz92e60.4fsc-frequency sync-timing 5lines 'faults: [{hold: 4FSC, level: 0, at: 150us, for: 20us}]'
    breaks lz92e60.4fsc-frequency sync-timing 5lines '' --fault 4FSC+36ns@150us
    play 0 sync-timing 5lines '' --fault 4FSC+34ns@150us # half a cycle is 34.9 ns
}

test_subcarriers_that_stop_are_reported_without_their_clock() {
    local net standard
    for net in SC1 SC2 SCHD; do
        play 1 sync-timing 8lines '' --wave a.vcd --trace HD --trace $net --fault $net=0@300us
        expect_status 1 "$EDGEWISE" check a.vcd --rules lz92e60 --strict
        expect_text stdout "$net is overdue"
    done
    for standard in ntsc pal; do
        for net in '' 'drive: {4FSC: 0}'; do
            play 0 sync-timing 8lines "$net" --set standard=$standard --wave a.vcd --trace HD --trace 'SC*'
            expect_status 0 "$EDGEWISE" check a.vcd --rules lz92e60 --strict --set standard=$standard
        done
    done
}

test_an_output_may_be_unknown_only_at_first_or_where_the_datasheet_says() {
    local fault
    for fault in 'CSYNC, level: x' 'FRP2, level: z'; do
        breaks lz92e60.running sync-timing 25lines "faults: [{hold: $fault, at: 1.3ms, for: 1us}]"
    done
    breaks lz93n61.running sync-timing 3lines 'faults: [{hold: OFDX, level: x, at: 80us, for: 1us}]'
    play 0 sync-timing 3lines 'faults: [{hold: FRP2, level: x, for: 100us}]'
    breaks lz92e60.running sync-timing 3lines '' --fault FRP2=x --wave a.vcd
    expect_status 1 "$EDGEWISE" check a.vcd --rules lz92e60
    expect_text stdout 'FRP2 was unknown throughout'
    play 0 sync-timing 5lines 'drive: {PSMD: 0}' --wave a.vcd
    expect_status 0 "$EDGEWISE" check a.vcd --rules lz93n61 --strict
}

test_a_comparator_answers_its_inputs() {
    local board rule net
    while read -r board rule net; do
        play 0 "$board" 30lines '' --fault "$net+100ns" --wave a.vcd
        expect_status 0 "$EDGEWISE" check a.vcd --rules "$rule" --strict
        dump_off 400000000 700000000 <a.vcd >gap.vcd
        expect_status 0 "$EDGEWISE" check gap.vcd --rules "$rule" --strict
        sample 250000 0 <a.vcd >probe.vcd
        expect_status 0 "$EDGEWISE" check probe.vcd --rules "$rule" --strict --sample-period 250ns
        breaks "$rule.output-timing" "$board" 30lines '' --fault "$net=z@1ms"
        breaks "$rule.output-timing" "$board" 30lines '' --fault "$net+101ns" --wave a.vcd
        expect_json out.json ".rules[\"$rule.output-timing\"].violations" 1
        expect_status 1 "$EDGEWISE" check a.vcd --rules "$rule" --strict
        expect_text stdout "$net was"
    done <<<$'genlock lz92e60 EOO\ndefect-compensator lz92b31 HC'
}

test_the_timing_ic_holds_the_pixels_that_it_was_given() {
    local none='set: {picture: none}' fault
    play 0 defect-compensator 50lines "$none" --fault HOLD+20ns
    breaks defect-timing.outputs defect-compensator 50lines "$none" --fault HOLD+30ns
    for fault in 'HOLD, level: 1' 'FI, level: 1' 'VH3X, level: 0' 'V1X, level: 0'; do
        breaks defect-timing.outputs defect-compensator 8lines \
            "$none"$'\n'"faults: [{hold: $fault, at: 290us, for: 1us}]"
    done
}

test_a_driver_puts_out_each_pulse_and_no_other() {
    local fault
    for fault in 'hold: V2, level: 0 V' 'hold: H1, level: 0 V' 'hold: RG, level: 5 V' 'swap: [H1, H2]'; do
        [[ $fault == swap* ]] || fault+=', at: 160us, for: 300ns'
        breaks vertical-driver.outputs sharp-camera 5lines "faults: [{$fault}]"
    done
    play 0 sharp-camera 5lines '' --fault H1+9ns@100us
    breaks vertical-driver.outputs sharp-camera 5lines '' --fault H1+60ns@100us
    play 1 sanyo-camera 3lines '' --fault PHIR+10ns # the sensor has no margin for this
    expect_json out.json '.rules["frame-transfer-driver.outputs"].violations' 0
    breaks frame-transfer-driver.outputs sanyo-camera 3lines '' --fault PHIR+11ns
    breaks frame-transfer-timing.outputs sanyo-camera 3lines '' --fault R+400ns
    breaks frame-transfer-timing.outputs sanyo-camera 5lines '' --fault 'VD+1line'
}

test_a_late_sensor_output_is_reported() {
    breaks interline-sensor.output sharp-camera 30lines '' --fault OUT+5us
    breaks lc9931b.running sanyo-camera 30lines '' --fault OUT+1us
    play 0 sanyo-camera 30lines '' --fault OUT+100ns
}

test_a_sensor_output_stays_within_its_swing() {
    local board rule
    while read -r board rule; do
        breaks "$rule" "$board" 3lines 'faults: [{hold: OUT, level: 5 V, at: 100us, for: 300ns}]'
        play 0 "$board" 3lines 'faults: [{hold: OUT, level: 8.9 V, at: 100us, for: 300ns}]'
    done <<'END'
sharp-camera interline-sensor.output
colour-camera mosaic-sensor.output
sanyo-camera lc9931b.running
END
}

test_what_the_datasheet_states_is_an_error() {
    breaks lz92e60.output-sequence sync-timing 3lines 'faults: [{swap: [SC1, SC2]}]'
    breaks lz92e60.output-sequence sync-timing 25lines 'faults: [{swap: [PBLK, WBLK]}]'
    breaks lz93n61.clock-phases sync-timing 3lines 'faults: [{swap: [FH1, FH2]}]'
    breaks lz93n61.clock-phases sync-timing 3lines 'faults: [{swap: [SP1, SP2]}]'
    breaks lz93n61.shutter-pulses sync-timing 25lines 'faults: [{hold: OFDX, level: 1}]'
    breaks lz93n61.shutter-pulses sync-timing 25lines 'faults: [{delay: OFDX, by: 1 line}]'
    expect_json out.json '.rules["lz93n61.shutter-pulses"].severity' error
}

test_what_we_assumed_is_a_warning_with_a_tolerance() {
    play 0 sync-timing 5lines 'faults: [{delay: ENCP, by: 150ns}, {delay: V1X, by: 100ns}]'
    breaks lz92e60.output-timing sync-timing 5lines 'faults: [{delay: ENCP, by: 160ns}]'
    play 0 sync-timing 5lines 'faults: [{delay: ENCP, by: 160ns}]' --set lz92e60.edge-tolerance=200ns
    breaks lz93n61.output-timing sync-timing 5lines 'faults: [{swap: [V1X, V2X], at: 100us, for: 1 line}]'
    expect_status 0 "$EDGEWISE" run a.yaml
    play 0 sync-timing 25lines '' --fault OFDX+240ns # it falls 7.3 µs into the line; 2 % and 100 ns
    breaks lz93n61.output-timing sync-timing 25lines '' --fault OFDX+260ns
    breaks lz93n61.output-timing sync-timing 25lines 'faults: [{delay: VH1X, by: 1 line}]'
}

# FCDS rises a quarter pixel and 4 ns after MCK1: 30.2 ns.
test_reset_clamp_and_sample_come_in_turn() {
    play 0 sync-timing 3lines 'set: {phase-delays.ri2: 30ns}'
    breaks lz93n61.sampling-order sync-timing 3lines 'set: {phase-delays.ri2: 31ns}'
    breaks lz93n61.sampling-order sync-timing 3lines 'faults: [{swap: [FS, FCDS]}]'
    play 0 sync-timing 3lines 'drive: {FRS: 0}'
    breaks vertical-driver.reset-polarity sharp-camera 3lines 'drive: {FRS: 0}'
}

test_a_field_rom_does_not_suit_frame_integration() {
    breaks lz92b31.rom-contents defect-compensator 3lines \
        'set: {picture: none, integration: frame, rom: field}'
    play 0 defect-compensator 3lines 'set: {picture: none, rom: field}'
}

# The fault changes nothing, but makes every row look at every line.
test_legal_stops_and_changes_of_mode_are_no_fault() {
    local standard
    for standard in ntsc pal; do
        play 0 sync-timing 5fields 'drive:
  CPBL: {at: 1ms, level: 1, for: 3.3ms, every: 27.01ms}
  CPMD: {at: 2ms, level: 1, for: 43ms}
  LRST: {at: 1ms, level: 0, for: 100us, every: 31.03ms}
  SINV: {at: 1ms, level: 0, for: 1 line, every: 2 lines}
  SESL: {at: 1ms, level: 0, for: 3.0101ms, every: 5.003ms}
  FRS: {at: 4ms, level: 0, for: 10ms, every: 23ms}
  D2: {at: 1.2ms, level: 0, for: 47ms}' --set standard=$standard --fault TST1=0
        play 0 sync-timing 1field 'drive: {4FSC: 0}' --set standard=$standard --fault TST1=0
    done
    # CPMD cuts into both ends of a clamp pulse.
    play 0 sync-timing 8lines 'drive: {CPMD: {at: {line: 3, after: 1.2us}, level: 1, for: 2 lines}}' \
        --fault TST1=0
}

test_a_coarse_capture_of_a_few_pins_may_start_anywhere() {
    local trace=(--trace HD --trace VD --trace 'V?X' --trace VH1X --trace 'BCP?' --trace FI)
    local check=("$EDGEWISE" check probe.vcd --rules lz93n61 --rules lz92e60 --strict --report out.json)

    play 0 sync-timing 2fields '' --wave good.vcd "${trace[@]}"
    sample 250000 3456789000 <good.vcd >probe.vcd
    expect_status 0 "${check[@]}" --sample-period 250ns
    expect_json out.json '.rules["lz93n61.running"].evaluations > 1000'
    sample 10000000 3456789000 <good.vcd >probe.vcd
    expect_status 0 "${check[@]}" --sample-period 10us
    expect_no_text stdout overdue

    play 1 sync-timing 2fields '' --wave bad.vcd "${trace[@]}" --fault V3X=1@33ms
    sample 250000 3456789000 <bad.vcd >probe.vcd
    expect_status 1 "${check[@]}" --sample-period 250ns
    expect_text stdout 'V3X is overdue'
    sample 250000 3456789000 <good.vcd >probe.vcd
    expect_status 1 "${check[@]}" --sample-period 250ns --map 'V2X=!V2X'
    expect_text stdout 'V2X' lz93n61.output-timing
}

# dump_off FROM TO <IN.vcd: with a gap between those picoseconds.
dump_off() {
    awk -v from="$1" -v to="$2" '
        /^#/ && !gaps && substr($0, 2) + 0 > from { printf "#%.0f\n$dumpoff\n", from
            for (id in level) print "x" id
            print "$end"; off = gaps = 1 }
        /^#/ && off && substr($0, 2) + 0 > to { printf "#%.0f\n$dumpon\n", to
            for (id in level) print level[id] id
            print "$end"; off = 0 }
        /^[01xz]/ { level[substr($0, 2)] = substr($0, 1, 1) }
        !off { print }'
}

test_a_chip_loses_its_place_in_a_gap_and_finds_it_again() {
    local trigger='drive: {EXMD: 1, EXST: [{at: 500us, level: 0, for: 99us},
        {at: {line: 280, after: 9us}, level: 0, for: 99us}]}'

    play 1 sync-timing 290lines "$trigger" --wave all.vcd --trace '?D' --trace 'EX*'
    dump_off 400000000 3000000000 <all.vcd >gap.vcd
    expect_status 1 "$EDGEWISE" check gap.vcd --rules lz93n61 --report out.json
    expect_json out.json '[.violations[].rule]' '["capture.gap","lz93n61.exst-disabled-range"]'

    play 0 defect-compensator 290lines 'set: {picture: none}' --wave all.vcd
    dump_off 400000000 3000000000 <all.vcd >gap.vcd
    expect_status 0 "$EDGEWISE" check gap.vcd --rules lz92b31 --strict
}

test_a_lone_phase_is_placed_from_the_line() {
    local net
    for net in V3X FH1 FH2; do
        play 0 sync-timing 5lines '' --wave a.vcd --trace HD --trace $net
        expect_status 0 "$EDGEWISE" check a.vcd --rules lz93n61 --strict
        expect_status 1 "$EDGEWISE" check a.vcd --rules lz93n61 --strict --map "$net=!$net"
    done
}

test_one_pulse_too_few_or_too_many_in_a_capture_is_reported() {
    local chip length net fault
    while read -r chip length net fault; do
        local run=(sync-timing "$length") wave=(--wave a.vcd --trace '?D' --trace "$net")
        local check=("$EDGEWISE" check probe.vcd --rules "$chip" --strict --sample-period 10ns)

        play 0 "${run[@]}" '' "${wave[@]}"
        sample 10000 0 <a.vcd >probe.vcd
        expect_status 0 "${check[@]}"
        play 1 "${run[@]}" "faults: [{hold: $net, $fault}]" "${wave[@]}"
        sample 10000 0 <a.vcd >probe.vcd
        expect_status 1 "${check[@]}"
    done <<'END'
lz92e60 4fields CBLK level: 1, at: {line: 399, after: 30us}, for: 1 line
lz93n61 6lines FH1 level: 0, at: {line: 4, after: 30us}, for: 160ns
lz93n61 6lines FCDS level: 0, at: {line: 4, after: 30us}, for: 160ns
lz93n61 6lines V2X level: 0, at: {line: 4, after: 30us}, for: 1us
END
}

# lose PICOSECONDS NET <IN.vcd: without that net's first two edges after then.
lose() {
    awk -v from="$1" -v net="$2" '
        $1 == "$var" && $5 == net { id = $4 }
        /^#/ { t = substr($0, 2) + 0 }
        t > from && /^[01]/ && substr($0, 2) == id && lost++ < 2 { next }
        { print }'
}

test_a_lost_cycle_is_reported_whatever_else_is_probed() {
    local board chip period net others
    while read -r board chip period net others; do
        local check=("$EDGEWISE" check probe.vcd --rules "$chip" --strict --sample-period "${period}ps")
        local trace=() pin
        for pin in $net $others; do trace+=(--trace "$pin"); done

        play 0 "$board" 4lines '' --wave a.vcd "${trace[@]}"
        sample "$period" 0 <a.vcd >probe.vcd
        expect_status 0 "${check[@]}"
        lose 160000000 "$net" <a.vcd | sample "$period" 0 >probe.vcd
        expect_status 1 "${check[@]}"
    done <<'END'
sync-timing lz93n61 10000 MCK1
sync-timing lz93n61 10000 FS CKI
sync-timing lz93n61 10000 SP1 HD SESL SINV
lz92e60 lz92e60 10000 SC1 4FSC CFMI
defect-compensator lz92b31 10000 CKO CKI
END
}

test_a_few_line_rate_pins_show_their_own_faults() {
    local check=("$EDGEWISE" check probe.vcd --rules lz92e60 --strict) net
    for net in HG1 HG2 CBLK; do
        play 0 lz92e60 800lines '' --wave probe.vcd --trace $net
        expect_status 0 "${check[@]}"
        expect_status 1 "${check[@]}" --map "$net=!$net"
    done
    play 0 lz92e60 800lines 'drive: {CPMD: 1}' --wave probe.vcd --trace VD --trace BCP1
    expect_status 0 "${check[@]}"
    mv probe.vcd a.vcd
    lose 25000000000 BCP1 <a.vcd >probe.vcd
    expect_status 1 "${check[@]}"
    expect_text stdout 'If VRI was in use, capture it too'
}

test_a_mode_whose_pin_is_not_probed_is_read_from_the_outputs() {
    local check=("$EDGEWISE" check a.vcd --strict) mode
    play 0 sync-timing 3lines 'drive: {FRS: 0}' --wave a.vcd --trace FR --trace FCDS --trace FS --trace FH2
    expect_status 0 "${check[@]}" --rules lz93n61
    expect_text stdout 'no signal for FRS'
    play 0 sync-timing 3lines '' --wave a.vcd --trace 'FR*'
    expect_status 1 "${check[@]}" --rules lz93n61 --map 'FR=!FR'
    for mode in field frame; do
        play 0 defect-compensator 3fields "set: {picture: none, integration: $mode}" --wave a.vcd \
            --trace VDIN --trace 'CL*' --trace RST --trace STO --trace 'D?' --trace HREF
        expect_status 0 "${check[@]}" --rules lz92b31
        expect_status 1 "${check[@]}" --rules lz92b31 --map 'DX=!DX'
    done
}

test_a_capture_may_begin_after_the_shutter_has_had_its_data() {
    local wave=(--wave a.vcd --trace '?D' --trace 'EX*' --trace VH1X)
    local check=("$EDGEWISE" check probe.vcd --rules lz93n61 --strict)

    play 0 sync-timing 21lines 'drive: {EXMD: 1, EXST: {at: 100us, level: 0, for: 99us}}' "${wave[@]}"
    sample 10000 500000000 <a.vcd >probe.vcd
    expect_status 0 "${check[@]}"
    expect_text stdout 'may begin after the first trigger'

    # These show that none came: OFDX at X, and a simulator's dump from its start.
    play 1 sync-timing 21lines 'drive: {EXMD: 1}' "${wave[@]}" --trace OFDX
    sample 10000 500000000 <a.vcd >probe.vcd
    expect_status 1 "${check[@]}"
    play 1 sync-timing 21lines 'drive: {EXMD: 1}' "${wave[@]}"
    sed 's/[Ee]dgewise/Icarus Verilog/' a.vcd >probe.vcd
    expect_status 1 "${check[@]}"
    expect_text stdout mode-not-established
}

test_a_stop_may_be_probed_just_before_its_cause() {
    local lag status
    for lag in 11:0 12:1; do
        status=${lag#*:}
        play 0 lz92e60 6lines 'drive: {LRST: {at: 220us, level: 0}}' --wave a.vcd --trace LSW --trace LRST
        awk -v lag="${lag%:*}" '$5 == "LRST" { id = $4 }
            $0 == "0" id { next }
            /^#/ && !done && substr($0, 2) + 0 > 220e6 { printf "#%.0f\n0%s\n", 220e6 + lag * 1e3, id; done = 1 }
            { print }' a.vcd >probe.vcd
        expect_status "$status" "$EDGEWISE" check probe.vcd --rules lz92e60 --strict --sample-period 1ns
    done
}

test_a_sensors_measured_clocks_may_overlap_by_half_an_edge() {
    local net lag
    for net in PHIH2 PHIR; do
        for lag in 7ns:0 10ns:1; do
            play 1 sanyo-camera 1lines '' --fault "$net+${lag%:*}" --wave a.vcd --trace PHIH1 --trace $net
            sed 's/Edgewise/A scope/' a.vcd >probe.vcd
            expect_status "${lag#*:}" "$EDGEWISE" check probe.vcd --rules lc9931b --strict --sample-period 1ns
        done
    done
}

test_a_clock_at_the_slow_end_of_its_tolerance_is_legal() {
    play 0 lz92e60 12lines 'drive: {CLKI: 9.3444MHz}' # 2 % under is 9.34427 MHz
}

test_a_brief_stop_of_the_master_clock_is_reported() {
    breaks lz92e60.clki-frequency lz92e60 5lines '' --fault CLKI+2.7us@150us
    play 0 lz92e60 5lines '' --fault CLKI+2.6us@150us # 4 % of a line, and 100 ns
}

test_a_vertical_reset_does_not_excuse_the_colour_frame() {
    local reset='drive: {VRI: {at: {line: 525, after: 30us}, level: 0, for: 5us, every: 1 frame}}'
    play 0 lz92e60 5fields "$reset"
    breaks lz92e60.output-timing lz92e60 5fields "$reset" --fault CFMO+5us@5ms
}

test_a_clock_that_a_capture_cannot_follow_is_not_judged() {
    play 0 sync-timing 4lines '' --wave good.vcd --trace HD --trace CKI --trace DOUT
    sample 41667 0 <good.vcd >probe.vcd
    expect_status 0 "$EDGEWISE" check probe.vcd --rules lz93n61 --sample-period 41.667ns --strict
    expect_text stdout 'can miss a pulse of 26.219 ns on CKI'

    play 1 sync-timing 4lines '' --wave bad.vcd --trace HD --trace CKI --trace MCK1 --fault MCK1=0@100us
    sample 41667 0 <bad.vcd >probe.vcd
    expect_status 1 "$EDGEWISE" check probe.vcd --rules lz93n61 --sample-period 41.667ns
}

run_tests
