#!/usr/bin/env bash
# What a rules file can say beyond its checks, and rule sets in scenarios.
# shellcheck disable=SC2016 # the dollar signs are those of YAML and VCD
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/buses/buses_lib.sh
. "$EW_SOURCE/testbenches/tests/buses/buses_lib.sh"

# WE is low for 30, 20 and 10 ns, with ADDR[11:4] at 0x50, 0x51 and 0x60.
write_capture() {
    cat >in.vcd <<'END'
$version Icarus Verilog $end
$timescale 1ps $end $var wire 1 w WE $end $var wire 8 a ADDR [11:4] $end $enddefinitions $end
#0 1w b0 a #90000 b1010000 a #100000 0w #130000 1w
#190000 b1010001 a #200000 0w #220000 1w #290000 b1100000 a #300000 0w #310000 1w #400000
END
}

# rules FAILED <YAML
rules() {
    write_capture
    cat >rules.yaml
    judge "$1" rules.yaml "${@:2}"
}

test_conditions_compare_buses_and_slices() {
    local term
    for term in 'ADDR = 0x50:1' 'ADDR != 0x50:2' 'ADDR[11:8] == 5:2' 'ADDR>80:2' 'ADDR <= 0x51:2' \
        'ADDR < 0x50:0' 'ADDR >= 0x60:1' 'ADDR[4]:1'; do
        rules '' <<END
checks:
  - {id: edge, check: interval, from: {edge: fall WE, when: "${term%:*}"}, to: rise WE, time: {most: 1us}}
  - {id: check, check: interval, from: fall WE, when: ["${term%:*}"], to: rise WE, time: {most: 1us}}
  - {id: any, check: known, signal: WE}
END
        expect_equal "$(field edge .evaluations) $(field check .evaluations)" "${term##*:} ${term##*:}"
    done
}

# outcomes OPTION...: of the rules in rules.yaml.
outcomes() {
    "$EDGEWISE" check in.vcd --rules rules.yaml --clock-error 0 --report out.json "$@" >stdout || true
    jq -r '[.rules[] | .status] | join(" ")' out.json
}

test_a_width_near_its_limit_leaves_its_event_in_doubt() {
    cat >rules.yaml <<'END'
events: {LONG: {edge: rise A, width: {least: 100 ns}}, LATER: {edge: LONG, delay: 50 ns}}
states: {armed: {set: LONG, clear: fall B}}
checks:
  - {id: a, check: interval, from: LONG, to: rise B, time: {least: 500 ns}}
  - {id: b, check: interval, from: LATER, to: rise B, time: {least: 500 ns}}
  - {id: c, check: interval, from: {edge: rise B, when: armed}, to: fall B, time: {least: 500 ns}}
  - {id: d, check: interval, from: rise B, when: armed, to: fall B, time: {least: 500 ns}}
END
    pulses() {
        local low
        for low; do printf '%s\n' '1000 A=0' "$low A=1" '200 B=1' '200 B=0' 1000; done |
            vcd A=1 B=0 >in.vcd
    }
    local low
    for low in 95 105; do
        pulses $low
        expect_equal "$(outcomes --sample-period 10ns)" 'uncertain uncertain uncertain uncertain'
        expect_equal "$(field a '"\(.uncertain) \(.doubt.order)"')" '1 false'
    done
    expect_equal "$(outcomes)" 'failed failed failed failed'
    pulses 80
    expect_status 2 "$EDGEWISE" check in.vcd --rules rules.yaml --sample-period 10ns
    expect_text stderr 'nothing was checked'
    pulses 105 120
    expect_equal "$(outcomes --sample-period 10ns)" 'failed failed failed failed'
    expect_json out.json '.violations | length' 4
}

test_a_condition_in_the_sample_of_its_edge_is_in_doubt() {
    cat >rules.yaml <<'END'
checks:
  - {id: a, check: interval, from: {edge: rise A, when: B}, to: fall A, time: {least: 500 ns}}
  - {id: b, check: interval, from: {edge: rise A, unless: B}, to: fall A, time: {least: 500 ns}}
  - {id: c, check: interval, from: {edge: rise A, when: [B, rise B]}, to: fall A, time: {least: 500 ns}}
END
    printf '%s\n' '100 A=1 B=1' '100 A=0' 1000 | vcd A=0 B=0 >in.vcd
    expect_equal "$(outcomes --sample-period 10ns)" 'uncertain uncertain failed'
    expect_equal "$(field b .doubt.order)" true
    outcomes | grep -qv uncertain || fail 'a dump is exact'
}

test_default_ids_have_no_spaces() {
    write_capture
    cat >rules.yaml <<'END'
checks:
  - {check: interval, from: fall WE, to: [rise WE, change ADDR], time: {most: 1us}}
  - {check: interval, from: fall WE, to: {edge: fall WE, delay: 5 ns}, time: {most: 1us}}
END
    judge '' rules.yaml
    expect_json out.json '.rules | keys | join(" ")' 'interval.WE interval.WE.2'
    printf '%s\n' 'Time [s],CH 1' 0,0 0.001,1 0.002,0 0.003,1 >in.csv
    echo 'checks: [{check: interval, from: rise CH 1, to: fall CH 1, time: {most: 1s}}]' >rules.yaml
    CAPTURE=in.csv judge '' rules.yaml
    expect_json out.json '.rules | keys | join(" ")' interval.CH-1
}

test_lists_delays_and_positions() {
    rules 'count level width' <<'END'
name: bus
events: {SHORT: {edge: rise WE, width: {most: 10 ns}}}
states: {write: {count: fall WE}}
position: [write]
checks:
  - {id: width, check: width, edge: fall WE, time: [30 ns, {most: 15 ns}]}
  - {id: level, check: level, reference: fall WE, delay: 15 ns, signal: WE, level: low}
  - {id: count, check: count, start: {delay: 1 ns}, reference: SHORT, counted: fall WE, edges: [1, {multiple: 2}]}
END
    expect_json out.json '[.violations[] | "\(.rule) \(.write)"] | join(", ")' \
        'bus.width 2, bus.count 3, bus.level 3'
}

test_a_chain_gives_the_measured_time() {
    rules WE <<<'checks: [{check: chain, reference: fall WE, links: [{edge: rise WE, time: {least: 15ns, most: 25ns}}]}]'
    expect_text stdout 'it rose late, after 30 ns' 'it rose early, after 10 ns'
    expect_json out.json '[.violations[].measured * 1e9 | round]' '[30,10]'
}

test_variants_origins_and_optional_pins() {
    cat >part.yaml <<'END'
name: ram
origin: datasheet
source: table 4, grade $grade
pins: {WE: write enable, OE: {optional: yes}}
variants:
  grade: [fast, slow]
  tWP: [10 ns, 25 ns]
checks:
  - {id: tWP, check: interval, from: fall WE, to: rise WE, time: {least: $tWP}}
  - {id: tOE, check: interval, from: fall OE, to: rise OE, time: {most: 5 ns}, origin: assumed}
END
    rules '' <part.yaml
    expect_text stdout 'there is no signal for OE'
    rules tWP --set ram.grade=slow <part.yaml
    expect_text stdout '(table 4, grade slow)'
    expect_equal "$(field ram.tWP .origin)" datasheet
    rules '' --set ram.grade=slow --set ram.tWP=9ns <part.yaml
    expect_status 0 "$EDGEWISE" describe part.yaml --set ram.grade=slow
    grep -q 'ram.tWP  at least 25 ns  error  *datasheet' stdout
    grep -q 'ram.tOE  at most 5 ns  *warning  *assumed' stdout
}

test_mistakes_are_placed_and_explained() {
    local text cause
    write_capture
    while IFS='|' read -r text cause; do
        echo "$text" >bad.yaml
        expect_status 2 "$EDGEWISE" check in.vcd --rules bad.yaml
        expect_text stderr "$cause"
    done <<'END'
events: {A: {edge: B}, B: {edge: rise WE}}|bad.yaml:1:20:
events: {A: {when: WE}}|the key 'edge' is missing
events: {A: {edge: rise WE, times: 2}}|needs a delay
events: {A: {edge: rise WE, when: ADDR => 1}}|compared by
events: {A: {edge: rise WE, when: "ADDR[12:8] = 1"}}|bad.yaml:1:35:
events: {A: rise WE, B: rise A}|write its name alone
{events: {A: rise WE}, states: {A: {set: A}}}|already the name
states: {A: {clear: rise WE}}|a state needs
checks: [{check: interval, from: fall WE, to: rise WE, time: {least: -2 ns}}]|of -2 ns, use 'check: setuphold'
position: [WE]|not under 'states:'
variants: {a: [1, 2], b: [1]}|a value for each variant
units: {bit: 0}|from 1 mHz
rules: [bad.yaml]|does a file list itself
rules: [i3c]|did you mean 'i2c'
rules: [{use: uart, map: {RX: WE, TX: WE}}]|unknown pin 'TX'
rules: [{use: uart, map: {RX: WE}, set: {frame: 8n}}]|not '8n'
rules: [i2c]|--map SCL=SIGNAL
END
}

test_a_set_attaches_to_a_scenario() {
    cat >run.yaml <<'END'
board: sync-timing
for: 6 lines
rules: [{use: ws2812b, as: led, map: {DIN: HD}, set: {split: 5 us, T1H-most: 6 us}}]
END
    expect_status 1 "$EDGEWISE" run run.yaml --report computed.json
    expect_text stdout 'high for 6.2926 µs [led.one-high]'
    expect_status 1 "$EDGEWISE" run run.yaml --report every.json --every-edge
    expect_equal "$(jq -c '.rules, .violations' computed.json)" "$(jq -c '.rules, .violations' every.json)"
    expect_status 0 "$EDGEWISE" run run.yaml --set led.T1H-most=7us --set led.bits=1
    echo 'checks: [{id: short, check: interval, from: rise HD, to: fall HD, time: {most: 1us}}]' >short.yaml
    expect_status 1 "$EDGEWISE" run --board sync-timing --for 3lines --rules hd=short.yaml
    expect_text stdout '[hd.short]'
    expect_status 1 "$EDGEWISE" sweep --board sync-timing --for 3lines --rules hd=short.yaml \
        --vary standard=ntsc,pal
    expect_text stdout hd.short
}

test_vga_lists_its_modes() {
    expect_status 0 "$EDGEWISE" describe vga
    grep -Eq '640x480@60 +25.175 MHz +640 +16 +96 +48 - +480 +10 +2 +33 -' stdout || fail 'no DMT 4'
}

run_tests
