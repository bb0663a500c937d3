# Made signals for the rule sets. Each bus's function prints steps for `vcd`, and takes its times, in
# nanoseconds, from variables that a test may set.
# shellcheck shell=bash

# vcd PIN=LEVEL... <STEPS: a step is a wait in nanoseconds, then any number of PIN=LEVEL.
vcd() {
    awk -v first="$*" '
        function put(change) {
            split(change, part, "=")
            if (part[1] in level && level[part[1]] == part[2]) return
            level[part[1]] = part[2]
            if (now != stamped) printf "#%.0f\n", now * 1000
            stamped = now
            print part[2] part[1]
        }
        BEGIN {
            count = split(first, pins, " ")
            print "$version Icarus Verilog $end $timescale 1ps $end"
            for (i = 1; i <= count; i++) {
                split(pins[i], part, "=")
                print "$var wire 1", part[1], part[1], "$end"
            }
            print "$enddefinitions $end\n#0"
            for (i = 1; i <= count; i++) put(pins[i])
        }
        { now += $1; for (i = 2; i <= NF; i++) put($i) }
        END { if (now != stamped) printf "#%.0f\n", now * 1000 }'
}

# judge FAILED SET [OPTION...]: judges in.vcd, on which exactly these rules must be broken.
judge() {
    local failed=$1 status=0
    shift
    "$EDGEWISE" check "${CAPTURE:-in.vcd}" --strict --clock-error 0 --report out.json --rules "$@" >stdout 2>stderr ||
        status=$?
    ((status < 2)) || fail "$(cat stderr)"
    expect_json out.json '[.violations[].rule | sub("^[^.]*\\."; "")] | unique | join(" ")' "$failed"
}

# field RULE FIELD: of that rule in out.json.
field() {
    jq -r ".rules[\"$1\"] | $2" out.json
}

# I2C, by default at every least time of standard mode but the high phase, which makes up the period.

i2c_start() {
    echo "${1:-${free:-4700}} SDA=0"
    echo "${hold:-4000} SCL=0"
}

# i2c_low LEVEL: a low phase in which SDA takes that level.
i2c_low() {
    echo "${valid:-300} SDA=$1"
    echo "$((${low:-4700} - ${valid:-300})) SCL=1"
}

i2c_bits() {
    local bit
    for bit; do
        i2c_low "$bit"
        echo "${high:-5300} SCL=0"
    done
}

i2c_byte() {
    local place
    for place in 7 6 5 4 3 2 1 0; do i2c_bits $(($1 >> place & 1)); done
    i2c_bits 0
}

i2c_restart() {
    i2c_low 1
    i2c_start "${restart:-4700}"
}

i2c_stop() {
    i2c_low 0
    echo "${stop:-4000} SDA=1"
}

# A write to 0x50 and a read from it, then another write.
i2c_traffic() {
    i2c_start && i2c_byte 0xa0 && i2c_byte 0x5a && i2c_restart && i2c_byte 0xa1 && i2c_byte 0xc3
    i2c_stop && i2c_start && i2c_byte 0xa0 && i2c_stop
    echo 100000
}

# spi_transfer BITS VALUE, in `mode`.
spi_transfer() {
    local place rest=$((${mode:-0} / 2)) second=$((${mode:-0} % 2))
    echo "${idle:-500} CS=0"
    for ((place = $1 - 1; place >= 0; place--)); do
        ((second)) && echo "100 SCK=$((!rest))"
        echo "20 MOSI=$(($2 >> place & 1))"
        echo "80 SCK=$((second ? rest : !rest))"
        ((second)) || echo "100 SCK=$rest"
    done
    echo "100 CS=1"
}

# uart_bits LEVEL...
uart_bits() {
    local level
    for level; do
        echo "0 RX=$level"
        echo "${bit:-8680.556}"
    done
}

# uart_frame VALUE [LEVEL...]: `data` bits, and then those levels in place of one stop bit.
uart_frame() {
    local place value=$1
    shift
    uart_bits 0
    for ((place = 0; place < ${data:-8}; place++)); do uart_bits $((value >> place & 1)); done
    uart_bits "${@:-1}"
}

onewire_reset() {
    echo "${recovery:-1000} DQ=0"
    echo "${reset:-480000} DQ=1"
    echo "${wait:-15000} DQ=0"
    echo "${presence:-60000} DQ=1"
    echo $((${listen:-480000} - ${wait:-15000} - ${presence:-60000} - ${recovery:-1000}))
}

# onewire_slots LOW...
onewire_slots() {
    local low
    for low; do
        echo "${recovery:-1000} DQ=0"
        echo "$low DQ=1"
        ((low >= ${slot:-60000})) || echo $((${slot:-60000} - low))
    done
}

# led_frame BITS: ones and zeros by turns, after a reset.
led_frame() {
    local count pause=${reset:-50000}
    for ((count = 0; count < $1; count++)); do
        echo "$pause DIN=1"
        if ((count % 2)); then
            echo "${t0h:-400} DIN=0" && pause=${t0l:-850}
        else
            echo "${t1h:-800} DIN=0" && pause=${t1l:-450}
        fi
    done
}

# ccd_pulse: one pulse of ICG, with its pulse of SH.
ccd_pulse() {
    echo "20000 ICG=0"
    echo "${delay:-100} SH=1"
    echo "${width:-1000} SH=0"
    echo "${tail:-1000} ICG=1"
}
