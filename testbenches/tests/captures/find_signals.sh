#!/usr/bin/env bash
# How `info` and `check` find the signals for a rule set, and `check --picture`.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# Each signal is made as lines of "NANOSECONDS COLUMN VALUE", by this part of an awk program.
MAKERS='
function set(column, value) { printf "%.0f %d %s\n", t, column, value }
function pulse(column, level, width, rest) {
    set(column, level); t += width; set(column, 1 - level); t += rest
}
function bit_of(value, place) { return int(value / 2 ^ place) % 2 }
function i2c(scl, sda,    frame, i) {
    set(scl, 1); set(sda, 1)
    for (frame = 0; frame < 3; frame++) {
        t += 20000; set(sda, 0); t += 5000
        for (i = 0; i < 19; i++) {
            set(scl, 0); t += 1000; set(sda, i % 9 < 8 && i < 18 && bit_of(160 + 6 * frame, 7 - i % 9))
            t += 4500; set(scl, 1); t += 5000
        }
        set(sda, 1)
    }
    t += 20000
}
function spi(sck, cs, mosi,    word, i) {
    set(sck, 0); set(cs, 1); set(mosi, 0)
    for (word = 53; word < 57; word++) {
        t += 3000; set(cs, 0)
        for (i = 7; i >= 0; i--) { set(mosi, bit_of(word, i)); t += 500; pulse(sck, 1, 500, 0) }
        t += 500; set(cs, 1)
    }
    t += 3000
}
function uart(line, first,    word, i) {
    set(line, 1); t += 300000
    for (word = first; word < first + 8; word++)
        for (i = -1; i < 10; i++) { set(line, i > 7 || (i >= 0 && bit_of(word, i))); t += 104167 }
}
function onewire(line,    i) {
    set(line, 1); t += 10000; pulse(line, 0, 500000, 30000); pulse(line, 0, 120000, 400000)
    for (i = 0; i < 16; i++) pulse(line, 0, i % 4 < 2 ? 65000 : 6000, i % 4 < 2 ? 10000 : 69000)
}
function ws2812b(line,    i) {
    set(line, 0); t += 300000
    for (i = 0; i < 96; i++)
        pulse(line, 1, i % 3 ? 400 : 800, (i % 3 ? 850 : 450) + (i % 48 == 47) * 300000)
}
function tcd1304(fm, sh, icg,    clock) {
    set(sh, 0); set(icg, 1)
    for (clock = 0; clock < 15100; clock++) {
        set(fm, 1); t += 100
        if (clock % 15000 == 10) set(icg, 0)
        if (clock % 15000 == 11) set(sh, 1)
        if (clock % 15000 == 15) set(sh, 0)
        if (clock % 15000 == 20) set(icg, 1)
        t += 150; set(fm, 0); t += 250
    }
}
# Progressive sync, with the levels of its tips, blanking and picture.
function console(line, tip, black, white,    i) {
    set(line, black); t += 10000
    for (i = 240; i < 1100; i++) {
        set(line, tip); t += i % 262 < 3 ? 58856 : 4700; set(line, black); t += 4700
        if (i % 262 >= 3) { set(line, white); t += 50000; set(line, black); t += 4156 }
    }
}
# 640x480@60 at 25.2 MHz. The colour is red on the left and blue on the right.
function vga(hsync, vsync, rgb,    y, pixel) {
    pixel = 1000 / 25.2; set(hsync, 1); set(vsync, 1)
    for (y = 0; y < 1100; y++) {
        if (rgb && y % 525 < 480) set(rgb, "110000")
        t += 320 * pixel
        if (rgb && y % 525 < 480) set(rgb, "11")
        t += 320 * pixel
        if (rgb) set(rgb, 0)
        t += 16 * pixel; set(vsync, y % 525 != 489 && y % 525 != 490)
        pulse(hsync, 0, 96 * pixel, 48 * pixel)
    }
}'

# make_vcd CALLS NAME[:WIDTH]...: columns count from 1, and one that is never set stays at 1.
make_vcd() {
    local calls=$1 column=0 name width
    shift
    # shellcheck disable=SC2016
    {
        echo '$timescale 1ns $end $scope module tb $end'
        for name; do
            width=1
            [[ $name != *:* ]] || width=${name#*:}
            echo "\$var wire $width c$((++column)) ${name%:*} \$end"
        done
        echo '$upscope $end $enddefinitions $end #0'
    }
    for ((; column > 0; column--)); do echo "b1 c$column"; done
    awk "$MAKERS BEGIN { $calls; set(0, 0) }" | sort -s -n -k 1,1 |
        awk '$1 != time { print "#" (time = $1) } $2 { print "b" $3 " c" $2 }'
}

# paste_command FILE: runs the command that the file suggests, as a shell would.
paste_command() {
    local command
    command=$(sed -n 's/.* seems to fit .*: edgewise //p' "$1")
    [[ $(wc -l <<<"$command") == 1 && $command ]] || fail "not one suggestion in $(cat "$1")"
    expect_status 0 eval "\"\$EDGEWISE\" $command"
}

test_info_knows_each_kind_by_its_behaviour() {
    local row
    for row in 'i2c(3, 1)|i2c --map SCL=tb.D2 --map SDA=tb.D0' \
        'spi(2, 3, 1)|spi --map SCK=tb.D1 --map CS=tb.D2 --map MOSI=tb.D0' \
        'uart(2, 65)|uart --map RX=tb.D1' 'onewire(3)|onewire --map DQ=tb.D2' \
        'ws2812b(1)|ws2812b --map DIN=tb.D0' \
        'tcd1304(2, 1, 3)|tcd1304 --map FM=tb.D1 --map SH=tb.D0 --map ICG=tb.D2' \
        'console(2, 0, 1, 1)|240p --map CSYNC=tb.D1' \
        "console(2, 1, 0, 0)|240p --map 'CSYNC=!tb.D1'" \
        'console(4, 10, 10010, 110010)|240p --map CSYNC=tb.bus' \
        'vga(3, 2)|vga --map HSYNC=tb.D2 --map VSYNC=tb.D1'; do
        make_vcd "${row%|*}" D0 D1 D2 bus:6 >"it's.vcd"
        expect_status 0 "$EDGEWISE" info "it's.vcd"
        expect_text stdout "--rules ${row#*|}"
        paste_command stdout
    done
}

test_a_plain_clock_fits_nothing() {
    make_vcd 'for (i = 0; i < 999; i++) { set(2, int(i / 8) % 2); pulse(1, 1, 8681, 8681) }' a b >in.vcd
    expect_status 0 "$EDGEWISE" info in.vcd
    expect_no_text stdout 'seems to fit'
}

test_other_signals_are_no_buses() {
    local program random='x = (x * 75 + 74) % 65537'
    for program in "for (i = 0; i < 999; i++) { $random; set(1, x > 32768); t += 8681 }" \
        "for (i = 0; i < 330; i++) { $random; set(1, i % 11 > 0 && (i % 11 > 8 || x > 32768)); pulse(2, 1, 4340, 4341) }" \
        'for (i = 0; i < 500; i++) pulse(1, 1, 300, 700)'; do
        make_vcd "$program" a b >in.vcd
        expect_status 0 "$EDGEWISE" info in.vcd
        expect_no_text stdout 'seems to fit'
    done
}

test_a_frame_pulse_is_no_chip_select() {
    make_vcd 'for (i = 0; i < 2048; i++) { set(2, i % 256 < 16); pulse(1, 1, 41, 41) }' a b >in.vcd
    expect_status 0 "$EDGEWISE" info in.vcd
    expect_no_text stdout 'seems to fit'
}

test_check_suggests_a_map_and_does_not_guess() {
    make_vcd 'i2c(2, 1)' D0 D1 >in.vcd
    expect_status 2 "$EDGEWISE" check in.vcd --rules i2c
    paste_command stderr
    expect_status 2 "$EDGEWISE" check in.vcd --rules vga
    expect_text stderr '--rules i2c --map SCL=tb.D1'
}

test_common_spellings_are_taken_and_told() {
    local names
    for names in 'PB2/SCL PB1/SDA' 'SCL_PB2 SDA_PB1' 'i2c0_scl_o i2c0_sda_io' 'eepromScl eepromSda'; do
        # shellcheck disable=SC2086
        make_vcd 'i2c(1, 2)' $names >in.vcd
        expect_status 0 "$EDGEWISE" check in.vcd --rules i2c
    done
    expect_text stdout 'tb.eepromScl was taken as SCL'
    for names in 'hs vs' 'oVGA_HS oVGA_VS' 'h_sync_n v_sync_n' 'nHSync nVSync'; do
        # shellcheck disable=SC2086
        make_vcd 'vga(1, 2)' $names >in.vcd
        expect_status 0 "$EDGEWISE" check in.vcd --rules vga --require vga.lines-per-frame
    done
    make_vcd 'console(1, 0, 1, 1); t = 0; uart(2, 65)' sync_n other >in.vcd
    expect_status 0 "$EDGEWISE" check in.vcd --rules 240p
}

test_the_only_signal_is_taken() {
    make_vcd 'uart(1, 65)' probe >in.vcd
    expect_status 0 "$EDGEWISE" check in.vcd --rules uart
    expect_text stdout 'as it is the only signal'
    make_vcd 'onewire(2)' D0 D1 D2 >in.vcd
    expect_status 0 "$EDGEWISE" check - --rules onewire <in.vcd
    expect_text stdout 'tb.D1 was taken as DQ, as no other signal changes'
    make_vcd 'uart(2, 65)' RX TX >in.vcd
    expect_status 0 "$EDGEWISE" check in.vcd --rules uart
    expect_text stdout 'tb.TX was taken as RX, as tb.RX never changes'
}

test_no_choice_is_silent() {
    make_vcd 'uart(1, 65); t = 0; uart(2, 97)' rxd txd >in.vcd
    expect_status 2 "$EDGEWISE" check in.vcd --rules uart
    expect_text stderr ambiguous tb.rxd tb.txd
    make_vcd 'uart(1, 65); t = 0; uart(2, 97)' RX TX >in.vcd
    expect_status 0 "$EDGEWISE" check in.vcd --rules uart
    expect_text stdout 'tb.TX may also be RX, and was not judged'
    make_vcd 'vga(1, 2)' hsync vsync video_on >in.vcd
    expect_status 0 "$EDGEWISE" check in.vcd --rules vga
    expect_text stdout 'tb.video_on may be DE, and was not judged'
}

test_composite_sync_is_judged_beside_separate_syncs() {
    make_vcd 'for (i = 0; i < 50; i++) { set(1, 0); pulse(2, 0, 4700, 800); set(1, 1); t += 58056 }' \
        csync_n hsync vsync >in.vcd
    expect_status 1 "$EDGEWISE" check in.vcd --rules ntsc
    expect_text stdout 'line sync lasted 5.5 µs' 'HSYNC was judged only for its width'
}

test_a_spike_on_a_bus_of_video_is_no_noise() {
    make_vcd 'console(1, 10, 10010, 110010)' dac:6 >in.vcd
    expect_status 0 "$EDGEWISE" check in.vcd --rules 240p
    expect_text stdout 'composite video, and was sliced at 10.'
    make_vcd 'console(1, 10, 10010, 110010); end = t
        t = 10000 + 285 * 63556 + 20000; set(1, 10010); t += 500; set(1, 10); t = end' dac:6 >in.vcd
    expect_status 1 "$EDGEWISE" check in.vcd --rules 240p
    expect_text stdout 'a spike of 500 ns'
}

test_a_dump_that_begins_late_was_not_silent_before() {
    make_vcd 't = 50000000; console(1, 0, 1, 1)' csync >in.vcd
    expect_status 1 "$EDGEWISE" check in.vcd --rules 240p
    expect_text stdout 'sync did not fall in the first 50.01 ms'
    sed -i 's/ #0$/ #50000000/' in.vcd
    expect_status 0 "$EDGEWISE" check in.vcd --rules 240p
}

# Red and blue are 76 and 29 in the grey of ITU-R BT.601.
test_the_picture_is_saved() {
    make_vcd 'vga(1, 2, 3)' hsync vsync rgb:6 >in.vcd
    expect_status 0 "$EDGEWISE" check in.vcd --rules vga --picture a.pgm --report a.html
    expect_equal "$(head -n 2 a.pgm | xargs)" 'P5 640 480'
    expect_equal "$(tail -c 640 a.pgm | od -An -v -tu1 -w1 | uniq -c | xargs)" '320 76 320 29'
    expect_text a.html 'data:image/png'
    make_vcd 'vga(1, 2, 3)' hsync vsync pins:6 >in.vcd
    expect_status 0 "$EDGEWISE" check in.vcd --rules vga --picture b.pgm \
        --map 'R=pins[5:4]' --map 'B=pins[0]'
    expect_same a.pgm b.pgm
    expect_status 2 "$EDGEWISE" check in.vcd --rules vga --picture a.pgm
    expect_text stderr 'needs --rules vga and colour'
    expect_same a.pgm b.pgm
}

test_real_sessions_get_their_own_rules() {
    local session rules
    need_shared buses
    for session in "$EW_SHARED"/buses/*.sr; do
        rules=$(basename "$session" .sr)
        [[ $rules != *no-sample-rate ]] || continue
        expect_status 0 "$EDGEWISE" info "$session"
        expect_equal "$(sed -n 's/^note: \(.*\) seems to fit.*/\1/p' stdout)" "${rules%%-*}"
    done
}

run_tests
