#!/usr/bin/env bash
# The rule sets spi and uart, on made signals.
# shellcheck disable=SC2119,SC2120 # `line` passes the arguments
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/buses/buses_lib.sh
. "$EW_SOURCE/testbenches/tests/buses/buses_lib.sh"

spi() {
    { spi_transfer 16 0x5ac3 && spi_transfer "$1" 0x35 && echo 500; } |
        vcd SCK=$((${mode:-0} / 2)) CS=1 MOSI=0 >in.vcd
}

test_spi_finds_each_mode() {
    local mode
    for mode in 0 1 2 3; do
        spi 8
        judge '' spi
        expect_text stdout "spi.mode=$mode is assumed"
        expect_json out.json '.measurements["spi.clock-rate"].max | round' 5000000
    done
    judge clock-idle spi --set spi.mode=0
    judge '' spi --map 'CS=!CS'
    expect_text stdout 'active high'
}

test_spi_limits_are_settings() {
    local limit inside=() outside=()
    spi 8
    for limit in high-time=100 low-time=100 setup=80 hold=120 cs-setup=100 cs-hold=100 cs-idle=500; do
        inside+=(--set "spi.${limit}ns")
        outside+=(--set "spi.$limit.1ns")
    done
    judge '' spi "${inside[@]}" --set spi.clock-rate=5MHz
    judge 'clock-rate cs-hold cs-idle cs-setup high-time hold low-time setup' spi "${outside[@]}" \
        --set spi.clock-rate=4.99MHz
}

test_spi_framing() {
    spi 7
    judge framing spi
    expect_text stdout 'a transfer had 7 bits'
    spi 4
    judge '' spi --set spi.bits=4
    spi_transfer 8 0x35 | sed '3a 40 SCK=0\n5 SCK=1' | vcd SCK=0 CS=1 MOSI=0 >in.vcd
    judge 'framing glitch' spi
    spi_transfer 8 0x35 | sed 's/^20 M/100 M/; s/^80/0/' | vcd SCK=0 CS=1 MOSI=0 >in.vcd
    judge sampling spi --set spi.mode=0
    spi_transfer 8 0x35 | sed 's/CS=.//' | vcd SCK=0 MOSI=0 >in.vcd
    judge '' spi
    expect_text stdout 'there is no signal for CS'
    { spi_transfer 5 0x35 | sed '$d' && echo 1000000; } | vcd SCK=0 CS=1 MOSI=0 >in.vcd
    judge '' spi
    expect_equal "$(field spi.framing .unfinished)" 1
}

test_spi_dead_and_unknown_lines() {
    spi_transfer 8 0x35 | sed 's/SCK=.//' | vcd SCK=0 CS=1 MOSI=0 >in.vcd
    judge stuck spi
    spi_transfer 8 0x35 | sed 's/MOSI=1/MOSI=x/' | vcd SCK=0 CS=1 MOSI=0 >in.vcd
    judge known spi
    spi_transfer 8 0x35 | sed 's/MOSI=.//' | vcd SCK=0 CS=1 >in.vcd
    judge '' spi
    spi_transfer 8 0x35 | sed 's/CS=.//' | vcd SCK=0 CS=1 MOSI=0 >in.vcd
    expect_status 2 "$EDGEWISE" check in.vcd --rules spi
    expect_text stderr 'nothing was checked'
}

line() {
    { uart_bits 1 1 1 1 1 1 1 1 1 1 1 1 && "$@" && uart_bits 1 1; } | vcd RX=1 >in.vcd
}

# words [PARITY]: 0 for even and 1 for odd.
words() {
    local word place ones
    for word in 72 101 108 108 111 32 87 111 114 108 100 33 13 10 85 51 1 126; do
        for ((place = 0, ones = ${1:-0}; place < 8; place++)); do ((ones ^= word >> place & 1)) || :; done
        uart_frame "$word" ${1:+"$ones"} 1
    done
}

test_uart_finds_its_rate_and_frame() {
    line words
    judge '' uart
    expect_text stdout 'uart.baud=115200 is assumed, with uart.frame=8n1'
    expect_json out.json '.measurements["uart.baud"].mean | round' 115200
    expect_text stdout ' 115200 baud'
    bit=104166.667 line words 1
    judge '' uart
    expect_text stdout uart.baud=9600 uart.frame=8o1
    bit=8000 data=7 line words 0
    judge '' uart
    expect_text stdout uart.baud=125000 uart.frame=7e1
    expect_text stdout 'held only to its own' 'uart.baud=115200'
    judge parity uart --set uart.frame=7o1
    judge framing uart --set uart.frame=7e2
}

test_uart_rate_may_be_two_percent_off() {
    bit=8511 line words
    judge '' uart
    bit=8509 line words
    judge rate uart
    expect_text stdout 'too fast'
    bit=8857 line words
    judge '' uart
    bit=8859 line words
    judge rate uart
}

with() {
    words && "$@" && uart_bits 1 1 && words
}

spike() {
    uart_bits 0 && echo '1000 RX=1' && echo '100 RX=0' && echo 7580.556 && uart_bits 1 1 1 1 1 1 1 1
}

test_uart_framing() {
    line with uart_frame 0x55 0
    judge framing uart
    expect_text stdout 'the stop bit was low' 'frame 19'
    line with spike
    judge glitch uart
    { uart_bits 1 1 && words && echo '0 RX=0' && echo 1000000; } | vcd RX=1 >in.vcd
    judge framing uart
    expect_equal "$(field uart.framing .violations)" 1
}

# spaced WORD...: with idle time after each, and one low stop bit.
spaced() {
    local word
    for word; do uart_frame "$word" 1 1 1 1; done
    uart_frame "$1" 0 1 1 1
}

test_uart_short_frames_with_idle_time() {
    data=7 line spaced {97..122} 32
    judge framing uart
    expect_text stdout uart.frame=7n1
    data=7 line spaced {1..26}
    judge ambiguous uart
    expect_text stdout 'frame 27' 'try --set uart.frame=7n1'
    judge framing uart --set uart.frame=7n1
    judge '' uart --set uart.frame=8n1
    data=5 line spaced {1..26}
    judge ambiguous uart
    expect_text stdout 'try --set uart.frame=5n1'
}

cut_stop() {
    uart_frame 0x55 1 | sed '$d' && echo "$1" && uart_frame 0x55
}

test_uart_short_stop_bits_and_unknown_data() {
    line with cut_stop 6511
    judge '' uart
    line with cut_stop 6510
    judge stop-width uart
    line with uart_bits 0 1 0 x 0 0 0 0 0 1
    judge framing uart
}

test_uart_may_begin_in_a_word() {
    local skipped first
    for skipped in 4 8 12 16; do
        words | tail -n +$((skipped + 1)) >steps
        read -r _ first <steps
        vcd "$first" <steps >in.vcd
        judge '' uart
    done
}

run_tests
