#!/usr/bin/env bash
# The rule sets on other people's logic-analyser sessions, against what their descriptions say.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/buses/buses_lib.sh
. "$EW_SOURCE/testbenches/tests/buses/buses_lib.sh"

# session NAME FAILED SET [OPTION...]
session() {
    need_shared "buses/$1.sr"
    CAPTURE=$EW_SHARED/buses/$1.sr judge "${@:2}"
    (($(grep -c '^error' stdout) <= 5)) || fail "$1 gave a flood of messages"
}

test_i2c() {
    session i2c-standard '' i2c
    expect_text stdout i2c.mode=standard
    expect_equal "$(field i2c.low-time '.worst.measured * 1e9 | round')" 4750
    session i2c-short-low low-time i2c
    expect_text stdout 'i2c.mode=fast ' 'low for 1 µs'
    session i2c-coarse '' i2c
    expect_equal "$(field i2c.high-time '.uncertain > 0')" true
    session i2c-no-sample-rate '' i2c --timescale 5us
}

test_uart() {
    session uart-115200-8n1 '' uart --map RX=TX
    expect_text stdout uart.baud=115200 uart.frame=8n1
    session uart-115200-7e1 '' uart --map RX=TX
    expect_text stdout uart.baud=115200 uart.frame=7e1
    expect_equal "$(field uart.parity '[.evaluations, .uncertain] | join(" ")')" '56 0'
    session uart-4800-good '' uart --map RX=TX
    session uart-glitch glitch uart --map RX=RX
    expect_text stdout uart.baud=115200
}

test_uart_framing_errors_are_those_of_sigrok() {
    need sigrok-cli
    session uart-4800-framing 'framing glitch' uart --map RX=TX
    sigrok-cli -i "$EW_SHARED/buses/uart-4800-framing.sr" -P uart:tx=TX:baudrate=4800 \
        -A uart=tx-warnings >decoded
    expect_equal "$(field uart.framing .violations)" "$(grep -c 'Frame error' decoded)"
}

test_spi() {
    local name
    for name in cut:0 mode-0:0 mode-3:3; do
        session "spi-${name%:*}" '' spi --map SCK=CLK --map 'CS=CS#'
        expect_text stdout "spi.mode=${name#*:}"
        expect_equal "$(field spi.framing .evaluations)" 2
    done
}

test_onewire() {
    session onewire '' onewire --map DQ=0
    expect_equal "$(field onewire.presence-low .evaluations)" 10
}

test_ws2812b() {
    session ws2812b '' ws2812b --map DIN=DATA_IN --to 20ms
    expect_text stdout 'suits ws2812b, does not suit ws2812b-2017'
}

run_tests
