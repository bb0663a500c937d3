#!/usr/bin/env bash
# The rule sets onewire, ws2812b and tcd1304, on signals made from their datasheets' figures.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/buses/buses_lib.sh
. "$EW_SOURCE/testbenches/tests/buses/buses_lib.sh"

# onewire FAILED [LOW]: a command, and a slot that may be read.
onewire() {
    {
        onewire_reset
        onewire_slots "${written:-1000}" 15000 60000 120000 1000 1000 60000 60000 "${2:-30000}" 1000
    } | vcd DQ=1 >in.vcd
    judge "$1" onewire
}

test_onewire_limits() {
    onewire ''
    wait=60000 presence=240000 onewire ''
    reset=479999 onewire reset-low
    listen=479999 onewire reset-high
    wait=14999 onewire presence-wait
    wait=60001 onewire presence-wait
    presence=59999 onewire presence-low
    presence=240001 onewire presence-low
    slot=59999 onewire slot
    slot=61000 recovery=999 onewire recovery
    onewire slot-low 999
    onewire slot-low 120001
    written=15001 onewire written-low
}

test_onewire_floats_high() {
    { onewire_reset && onewire_slots 1000 60000; } | sed 's/=1/=z/' | vcd DQ=z >in.vcd
    judge '' onewire
    expect_equal "$(field onewire.presence-low .evaluations)" 1
    { presence=59999 onewire_reset && onewire_slots 1000; } | sed 's/=1/=z/' | vcd DQ=z >in.vcd
    judge presence-low onewire
}

test_onewire_silence() {
    printf '1000 DQ=0\n480000 DQ=1\n1000000\n' | vcd DQ=1 >in.vcd
    judge presence-wait onewire
    expect_text stdout missing
    printf '1000 DQ=0\n2000000\n' | vcd DQ=1 >in.vcd
    judge held-low onewire
    { reset=100000 presence=200000 onewire_reset && onewire_slots 30000 1000; } | vcd DQ=0 >in.vcd
    judge '' onewire
    { reset=400000 onewire_reset && onewire_slots 1000; } | vcd DQ=0 >in.vcd
    judge '' onewire
}

test_onewire_command_is_whole() {
    local seven=(1000 1000 1000 1000 1000 1000 1000)
    { onewire_reset && onewire_reset && onewire_slots 1000 "${seven[@]}" && onewire_reset; } |
        vcd DQ=1 >in.vcd
    judge '' onewire
    { onewire_reset && onewire_slots "${seven[@]}" && onewire_reset; } | vcd DQ=1 >in.vcd
    judge framing onewire
}

# transfer FAILED EXTRA BYTE...: those bytes and so many more slots, between two resets.
transfer() {
    local byte place lows=()
    for byte in "${@:3}"; do
        for place in {0..7}; do lows+=($((byte >> place & 1 ? 1000 : 60000))); done
    done
    for ((place = 0; place < $2; place++)); do lows+=(1000); done
    { onewire_reset && onewire_slots "${lows[@]}" && onewire_reset; } | vcd DQ=1 >in.vcd
    judge "$1" onewire
}

test_onewire_later_bytes_are_whole_unless_polled() {
    local code=(0x28 1 2 3 4 5 6 7)
    transfer framing 7 0xcc
    transfer framing 3 0x55 0x28
    transfer framing 1 0x55 "${code[@]}"
    transfer framing 7 0xcc 0x4e 1 2
    transfer framing 1 0x55 "${code[@]}" 0xbe 1
    transfer '' 0 0xcc 0x4e 1 2 3
    transfer '' 3 0xcc 0x44
    transfer '' 1 0x55 "${code[@]}" 0xb4
    transfer '' 9 0xf0
}

leds() {
    { led_frame 48 && led_frame "${2:-24}" && echo 300000; } | vcd DIN=0 >in.vcd
    judge "$1" ws2812b --set ws2812b.revision=ws2812b
}

test_led_limits() {
    t0h=250 t0l=700 t1h=650 t1l=300 leds ''
    t0h=550 t0l=1000 t1h=950 t1l=600 leds ''
    t0h=249 t0l=699 t1h=649 t1l=299 leds 'one-high one-low zero-high zero-low'
    t0h=551 t0l=1001 t1h=951 t1l=601 leds 'one-high one-low zero-high zero-low'
    reset=49999 leds reset
    leds framing 23
    expect_text stdout 'a frame had 23 bits' 'frame 2, LED 1, bit 23'
    { led_frame 24 && printf '50000 DIN=1\n50000\n'; } | vcd DIN=0 >in.vcd
    judge one-high ws2812b

    { reset=6000 led_frame 23 && echo 100000; } | vcd DIN=0 >in.vcd
    judge framing ws2812b

    # A dump that starts late, in mid-frame, has not shown a reset before its first bit.
    { led_frame 24 | tail -n +12 && led_frame 24 && echo 100000; } | vcd DIN=0 |
        awk '/^#/ { $0 = sprintf("#%.0f", substr($0, 2) + 1e9) } 1' >in.vcd
    judge '' ws2812b
}

test_the_revision_that_a_signal_suits() {
    leds ''
    judge '' ws2812b
    expect_text stdout 'suits ws2812b, does not suit ws2812b-2017' 'revision=ws2812b is'
    { reset=280000 t0h=300 t1l=800 led_frame 24 && echo 300000; } | vcd DIN=0 >in.vcd
    judge '' ws2812b
    expect_text stdout 'revision=ws2812b-2017 is'
}

ccd() {
    { ccd_pulse && echo "${shutter:-8000} SH=1" && echo "1000 SH=0" && ccd_pulse && echo 20000; } |
        vcd SH=0 ICG=1 >in.vcd
    judge "$1" tcd1304
}

test_ccd_limits() {
    ccd ''
    expect_text stdout 'there is no signal for FM'
    delay=1000 ccd ''
    delay=99 ccd sh-delay
    expect_text stdout 'SH rose early: 99 ns after ICG fell'
    delay=1001 ccd sh-delay
    width=999 shutter=9000 ccd sh-width
    tail=999 shutter=9000 ccd icg-delay
    shutter=7999 ccd integration
    printf '20000 ICG=0\n3000 ICG=1\n20000\n' | vcd SH=0 ICG=1 >in.vcd
    judge sh-delay tcd1304
    ccd ''
    expect_status 1 "$EDGEWISE" check in.vcd --rules tcd1304 --map 'SH=!SH' --map 'ICG=!ICG'
    expect_text stdout inverted
}

# clocked_ccd HALF_PERIOD CLOCKS: two pulses of ICG so many clocks apart.
clocked_ccd() {
    awk -v half="$1" -v clocks="$2" 'BEGIN {
        for (i = 0; i < clocks + 30; i++) {
            step = i % clocks
            print half, "FM=1", step == 2 ? "ICG=0" : step == 3 ? "SH=1" : step == 10 ? "SH=0" : ""
            print 1, step == 20 ? "ICG=1" : ""
            print half - 1, "FM=0"
        }
    }' | vcd FM=0 SH=0 ICG=1 >in.vcd
}

test_ccd_clock_and_read_out() {
    clocked_ccd 125 14776
    judge '' tcd1304
    clocked_ccd 125 14775
    judge read-out tcd1304
    clocked_ccd 124 100
    judge 'clock-rate read-out' tcd1304
}

run_tests
