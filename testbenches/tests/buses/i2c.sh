#!/usr/bin/env bash
# The rule set i2c, on signals made from the figures of UM10204.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/buses/buses_lib.sh
. "$EW_SOURCE/testbenches/tests/buses/buses_lib.sh"

capture() {
    "$@" | vcd SCL=1 SDA=1 >in.vcd
}

standard() {
    capture "${2:-i2c_traffic}"
    judge "$1" i2c --set i2c.mode=standard
}

test_each_limit_is_legal() {
    hold=4000 restart=4700 standard ''
    expect_json out.json '[.rules | to_entries[] | select(.value.worst.margin == 0).key] | join(" ")' \
        'i2c.bus-free i2c.clock-rate i2c.low-time i2c.start-hold i2c.start-setup i2c.stop-setup'
    low=6000 high=4000 valid=3450 standard ''
    low=6250 high=4000 valid=6000 standard ''
}

test_a_nanosecond_past_each_limit_breaks_its_rule() {
    high=5299 standard clock-rate
    low=4699 high=5400 standard low-time
    low=6100 high=3999 standard high-time
    hold=3999 standard start-hold
    restart=4699 standard start-setup
    stop=3999 standard stop-setup
    free=4699 standard bus-free
    expect_text stdout 'START came early: 4.699 µs after STOP came'
    expect_no_text stdout @
    valid=3451 standard data-valid
    low=6250 valid=6001 standard data-setup
}

test_the_mode_follows_the_clock() {
    capture i2c_traffic
    judge '' i2c
    expect_text stdout i2c.mode=standard
    low=1300 high=1200 hold=600 restart=600 stop=600 free=1300 capture i2c_traffic
    judge '' i2c
    expect_text stdout 'i2c.mode=fast '
    low=1250 high=1250 capture i2c_traffic
    judge low-time i2c
    low=500 high=500 hold=260 restart=260 stop=260 free=500 capture i2c_traffic
    judge '' i2c
    expect_text stdout i2c.mode=fast-plus
}

short_bit() {
    i2c_start && i2c_byte 0xa0 && i2c_byte 0 && i2c_bits 1 0 && low=4000 high=6000 i2c_bits 1
    i2c_bits 0 0 0 0 0 0 && i2c_stop
}

test_a_violation_is_placed_in_its_transfer() {
    standard 'clock-rate low-time' short_bit
    expect_text stdout 'transfer 1, write to 0x50, byte 2, bit 3'
    expect_json out.json '.violations[1].signals' '["SCL"]'
}

part_of_a_byte() {
    i2c_start && i2c_byte 0xa0 && i2c_bits 1 0 1 && i2c_stop
}

from_mid_byte_until_silence() {
    echo '5000 SCL=0' && i2c_bits 1 0 1 0 && i2c_stop && i2c_start && i2c_bits 1 0
    echo 30000000
}

test_framing() {
    standard framing part_of_a_byte
    expect_text stdout 'after 12 bits'
    i2c_traffic | sed '6s/SDA=./SDA=x/' | vcd SCL=1 SDA=1 >in.vcd
    judge framing i2c
    standard '' from_mid_byte_until_silence
    expect_equal "$(field i2c.framing .unfinished)" 1
    expect_equal "$(field i2c.start-setup .evaluations)" 0
}

test_a_floating_line_is_high() {
    low=1300 high=1200 hold=600 restart=600 stop=600 free=1300 i2c_traffic | sed 's/=1/=z/' |
        vcd SCL=z SDA=z >in.vcd
    judge '' i2c
    expect_text stdout 'i2c.mode=fast '
    short_bit | sed 's/=1/=z/' | vcd SCL=z SDA=z >in.vcd
    judge 'clock-rate low-time' i2c
    expect_text stdout 'write to 0x50, byte 2, bit 3' 'SCL rose early'
    expect_json out.json '.violations[1].signals' '["SCL"]'
}

stretched_for() {
    i2c_start && i2c_byte 0xa0 && low=$1 valid=3000 i2c_bits 1 && i2c_bits 1 1 1 1 1 1 1 0 && i2c_stop
}

hung_for() {
    i2c_start && i2c_byte 0xa0 && echo '300 SDA=1' && echo "$(($1 - 300))"
}

test_stuck_lines() {
    local level
    for level in 0 1; do
        i2c_traffic | sed 's/SDA=.//' | vcd SCL=1 SDA=$level >in.vcd
        judge stuck i2c
    done
    i2c_traffic | sed 's/SCL=.//' | vcd SCL=0 SDA=1 >in.vcd
    judge stuck i2c
    echo 1000000 | vcd SCL=0 SDA=0 >in.vcd
    expect_status 2 "$EDGEWISE" check in.vcd --rules i2c
    expect_text stderr 'no rule met an edge'
    capture stretched_for 90000000
    judge '' i2c
    capture hung_for 34999999
    judge '' i2c
    capture hung_for 35000001
    judge held-low i2c
    { i2c_start && i2c_byte 0xa0 && i2c_low 0 && echo 36000000; } | vcd SCL=1 SDA=1 >in.vcd
    judge held-low i2c
    expect_text stdout 'SDA fell and never rose'
}

together_at_a_stop() {
    i2c_start && i2c_byte 0xa0 && stop=0 i2c_stop && echo 100000
}

together_at_a_bit() {
    i2c_start && i2c_byte 0xa0 && valid=4700 low=4700 i2c_bits 1 && i2c_bits 1 1 1 1 1 1 1 0 && i2c_stop
}

test_edges_that_move_together() {
    standard stop-setup together_at_a_stop
    judge stop-setup i2c --sample-period 250ns
    standard data-setup together_at_a_bit
    judge '' i2c --sample-period 250ns
    expect_equal "$(field i2c.data-setup .uncertain)" 1
}

# volts RISE FALL [STEPS]: each edge is a ramp that takes so long from 30 to 70 %.
volts() {
    low=${low:-5500} high=6500 hold=${hold:-6000} stop=${stop:-6000} free=${free:-7000} \
        restart=${restart:-7000} valid=${valid:-500} "${3:-short_transfer}" |
        awk -v rise="$1" -v fall="$2" '
            function ramp(pin) {
                at[pin] += to[pin] ? 20 * 0.4 / rise : -20 * 0.4 / fall
                at[pin] = at[pin] > 1 ? 1 : at[pin] < 0 ? 0 : at[pin]
                return 3.3 * at[pin]
            }
            BEGIN { print "Time (s),SCL (V),SDA (V)"; at["SCL"] = at["SDA"] = to["SCL"] = to["SDA"] = 1 }
            {
                for (end += $1; now < end; now += 20) printf "%.9f,%.4f,%.4f\n", now / 1e9, ramp("SCL"), ramp("SDA")
                if (split($2, part, "=")) to[part[1]] = part[2] + 0
            }' >in.csv
}

short_transfer() {
    i2c_start && i2c_byte 0xa0 && i2c_stop && echo 5000
}

test_rise_and_fall_times_on_volts() {
    local CAPTURE=in.csv
    volts 950 250
    judge '' i2c
    expect_equal "$(field i2c.rise-time '.worst.measured * 1e8 | round')" 95
    volts 1050 250
    judge rise-time i2c
    volts 500 350
    judge fall-time i2c
    capture i2c_traffic
    CAPTURE=in.vcd judge '' i2c
    expect_text stdout volts
}

three_transfers() {
    i2c_start && i2c_byte 0xa0 && i2c_restart && i2c_byte 0xa1 && i2c_stop && short_transfer
}

# A rise passes 30 % after 600 ns and 70 % after 1400, and a fall 70 % after 150 and 30 % after 350.
slopes() {
    volts 800 200 three_transfers
    CAPTURE=in.csv judge "$1" i2c --set i2c.mode=standard
}

test_volts_are_timed_at_30_and_70_percent() {
    hold=4240 restart=5980 stop=4840 free=5980 valid=2360 slopes ''
    hold=4160 restart=5900 stop=4760 free=5900 valid=2440 \
        slopes 'bus-free data-valid start-hold start-setup stop-setup'
    low=7000 valid=5900 slopes ''
    low=7000 valid=6000 slopes data-setup
    valid=240 slopes ''
    valid=160 slopes data-hold
}

test_slow_edges_that_overlap() {
    low=7000 valid=6400 slopes data-setup
    stop=400 slopes stop-setup
    restart=1000 slopes start-setup
    hold=140 slopes 'data-hold start-hold'
    valid=140 volts 100 280
    CAPTURE=in.csv judge data-hold i2c
}

# Together they have more events and actions than a word has bits.
test_many_sets_agree() {
    valid=3451 restart=4699 capture i2c_traffic
    judge 'data-valid start-setup' i2c --rules={a,b,c,d}=i2c
    expect_json out.json '.rules | to_entries | group_by(.key | sub("^[^.]*"; "")) |
        map(map(.value | [.evaluations, .violations]) | [length, (unique | length)]) | unique' '[[5,1]]'
}

test_two_buses_and_a_copy_of_the_file() {
    {
        i2c_traffic
        low=1200 high=1300 i2c_traffic | sed 's/S\(..\)=/B\1=/'
    } | vcd SCL=1 SDA=1 BCL=1 BDA=1 >in.vcd
    cp "$EW_SOURCE/models/rules/i2c.yaml" mine.yaml
    judge low-time i2c --rules aux=mine.yaml --map aux.SCL=BCL --map aux.SDA=BDA
    expect_json out.json '[.violations[].rule] | unique' '["aux.low-time"]'
    expect_text stdout aux.mode=fast i2c.mode=standard
    echo 'rules: [i2c, {use: i2c, as: aux, map: {SCL: BCL, SDA: BDA}, set: {mode: fast-plus}}]' >both.yaml
    judge '' both.yaml
    expect_status 2 "$EDGEWISE" check in.vcd --rules i2c --rules i2c
    expect_text stderr 'two rule sets are called i2c'
    expect_status 2 "$EDGEWISE" check in.vcd --rules i2c --set i2c.mode=slow
    expect_text stderr "mode is standard, fast or fast-plus, not 'slow'"
    expect_status 2 "$EDGEWISE" check in.vcd --rules i2c --set i2c.mood=fast
    expect_text stderr "did you mean 'mode'"
}

run_tests
