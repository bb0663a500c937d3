#!/usr/bin/env bash
# A scenario's transfers, judged by the shipped rule sets and decoded by sigrok.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# play STATUS NETS DRIVE [OPTION...]
play() {
    printf 'board: {chips: {oscillator: {}}, nets: {%s}}\nfor: 2 ms\ndrive: {%s}\n' "$2" "$3" >bus.yaml
    expect_status "$1" "$EDGEWISE" run bus.yaml --strict --report report.json --wave bus.vcd \
        --timescale 10ns --trace "${2%%:*}" "${@:4}"
}

# decoded DECODER ANNOTATIONS
decoded() {
    sigrok-cli -I vcd -i bus.vcd -P "$1" -A "$2" | sed 's/.*: //' | xargs
}

test_uart_frames() {
    need sigrok-cli
    play 0 'RX: z' 'RX: [{uart: "Hi", baud: 57600, frame: 7e2}, {at: 300us, uart: [0x0a], baud: 57600, frame: 7e2}]' \
        --rules uart --set uart.baud=57600 --set uart.frame=7e2 --require uart.parity
    expect_equal "$(decoded uart:rx=RX:baudrate=57600:data_bits=7:parity=even uart=rx-data)" '48 69 0A'
    play 1 'RX: z' 'RX: {uart: "Hi", frame: 8o1}' --rules uart --set uart.frame=8e1
    expect_text stdout '[uart.parity]'
}

test_spi_in_each_mode() {
    local mode nets='SCK: z, CS: z, MOSI: z' pins='clock: SCK, select: CS'
    need sigrok-cli
    for mode in 0 1 2 3; do
        play 0 "$nets" "MOSI: {spi: [0xa5, 0x1e], $pins, mode: $mode, every: 1ms, from: MOSI, expect: [0xa5, 0x1e]}" \
            --rules spi --set spi.mode=$mode --set spi.clock-rate=1MHz --require spi.framing --trace CS --trace MOSI
        expect_equal "$(decoded "spi:clk=SCK:mosi=MOSI:cs=CS:cpol=$((mode / 2)):cpha=$((mode % 2))" \
            spi=mosi-data)" 'A5 1E A5 1E'
    done
    play 1 "$nets" "MOSI: {spi: [1], $pins, from: MOSI, expect: [2]}"
    expect_text stdout 'byte 1 was 0x01, not 0x02'
}

test_i2c_needs_an_answer() {
    local nets='SCL: open-drain, SDA: open-drain'
    play 1 "$nets" 'SDA: {i2c: 0x50, clock: SCL, write: [1]}' --rules i2c
    expect_json report.json '[.violations[].rule]' '["drive.reply"]'
    expect_text stdout 'no device answered'
    play 1 "$nets" 'SDA: {i2c: 0x50, clock: SCL, rate: 400kHz}' --rules i2c --waive drive.reply
    expect_text stdout '[i2c.clock-rate]'
}

test_bad_transfers_are_refused_at_their_place() {
    local entry
    for entry in 'i2c: 0xa0, clock: B' 'i2c: 5' 'i2c: 5, clock: A' 'spi: [256], clock: B' \
        'spi: [1], clock: B, expect: [1]' 'uart: x, frame: 8x1' 'uart: x, baud: 0' \
        'uart: hello, every: 10us' 'uart: x, clock: B'; do
        play 2 'A: 1, B: 1' "A: {$entry}"
        expect_text stderr 'bus.yaml:3:'
    done
}

run_tests
