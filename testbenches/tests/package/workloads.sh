#!/usr/bin/env bash
# The benchmark workloads give their peers' checksums and waveforms, in both clock modes.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/bench/peers.sh
. "$EW_SOURCE/testbenches/bench/peers.sh"

workloads=$EW_BUILD/testbenches/bench/workloads
traced=$EW_BUILD/testbenches/bench/traced_workloads

# expect_line "NAME SIZE CHECKSUM"
expect_line() {
    local name size
    read -r name size _ <<<"$1"
    expect_equal "$("$workloads" "$name" "$size")" "$1"
    expect_equal "$("$workloads" --every-edge "$name" "$size")" "$1"
}

systemc() {
    if ! pkg-config --exists systemc; then skip "SystemC is not installed"; fi
    "$(build_systemc "$SCRATCH" -O0)" "$@"
}

# The changes of a VCD's one-bit variables before a time, as sorted lines of "TIME NAME VALUE".
changes_before() {
    awk -v end="$2" '
        $1 == "$var" { name[$4] = $5 }
        /^#/ { now = substr($1, 2) + 0 }
        /^[01]/ && now < end { print now + 0, name[substr($1, 2)], substr($1, 1, 1) }' "$1" | sort
}

test_checksums_are_those_that_systemc_gave() {
    expect_line 'pipeline 1000 18296638952597185280'
    expect_line 'ripple 1000 1741393293'
    expect_line 'timers 1000 27622610067396'
    expect_line 'fifos 1000 15593083420190133972'
    expect_line 'domains 100000 280643280'
    expect_line 'divider 30 1640736567288'
}

test_checksums_match_systemc_at_other_sizes() {
    local name size line
    for name in pipeline ripple timers fifos domains divider; do
        for size in 0 1 2 11 137; do
            line=$(systemc $name $size)
            expect_line "$line"
        done
    done
    for line in 'divider 540' 'pipeline-bits 11' 'ripple-bits 11' 'ripple-bits 12'; do
        line=$(systemc "${line% *}" "${line#* }")
        expect_line "$line"
    done
}

# soc runs past its second reset.
test_the_models_match_systemc() {
    local line
    for line in 'soc 45000' 'mesh 3000' 'netlist 4' 'gates 4'; do
        line=$(systemc "${line% *}" "${line#* }")
        expect_line "$line"
    done
}

test_every_pin_of_divider_matches_systemc_when_traced() {
    local lines=3
    local end=$((lines * 1212 * 52438))
    systemc divider $lines theirs.vcd
    "$traced" divider $lines ours.vcd
    "$traced" --every-edge divider $lines plain.vcd
    changes_before theirs.vcd $end >expected
    (($(grep -c ' fh2 1' expected) > 500 * lines)) || fail "SystemC traced too few pixel clocks"
    for file in ours plain; do
        changes_before $file.vcd $end >actual
        expect_same actual expected
    done
}

test_bad_arguments_are_refused() {
    expect_status 2 "$workloads" pipelines 10
    expect_status 2 "$workloads" pipeline ten
    expect_status 2 "$workloads" pipeline 99999999999999999
}

run_tests
