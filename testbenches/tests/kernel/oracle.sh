#!/usr/bin/env bash
# Random programs see the same things, at the same times and deltas, on Edgewise and on SystemC.
# EW_PROGRAMS says how many to run, and EW_FIRST_SEED where to start.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

oracle=$EW_SOURCE/testbenches/tests/kernel/oracle
seeds=("${EW_FIRST_SEED:-1}" "${EW_PROGRAMS:-400}")
export SYSTEMC_DISABLE_COPYRIGHT_MESSAGE=1 LC_ALL=C

# SystemC kills and resets a thread by throwing an exception, which passes through program.c.
run_on_systemc() {
    local flags
    need c++
    pkg-config --exists systemc || skip "SystemC is not installed"
    read -ra flags <<<"$(pkg-config --cflags --libs systemc)"
    cc -fexceptions -c "$oracle/program.c"
    c++ -std=c++17 -o on_systemc program.o "$oracle/on_systemc.cpp" "${flags[@]}"
    ./on_systemc "${seeds[@]}" | sort >lines
    (($(wc -l <lines) > 50 * seeds[1])) || fail "the programs did too little"
    mv lines "$SCRATCH/systemc"
}

expect_agreement() {
    [[ -e $SCRATCH/systemc ]] || run_on_systemc
    "$EW_BUILD/testbenches/tests/kernel/oracle/on_edgewise" "${seeds[@]}" "$1" | sort >edgewise
    expect_same edgewise "$SCRATCH/systemc"
}

test_agrees_with_computed_clocks() {
    expect_agreement computed
}

test_agrees_with_every_edge() {
    expect_agreement every-edge
}

test_agrees_in_shuffled_order() {
    expect_agreement shuffle
}

run_tests
