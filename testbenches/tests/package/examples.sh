#!/usr/bin/env bash
# The examples of transactions, remotes and a random testbench, built against an installed copy.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/installed.sh
. "$EW_SOURCE/testbenches/tests/installed.sh"
# shellcheck source=testbenches/bench/peers.sh
. "$EW_SOURCE/testbenches/bench/peers.sh"

# By a report's cover points: each length of burst, times its hits.
WORDS_SENT='[.rules | to_entries[] | (.key | ltrimstr("cover.burst.") | tonumber?) * .value.evaluations] | add'

# take_example NAME MODULE...: builds it once, and puts it in the present folder.
take_example() {
    [[ -e $SCRATCH/$1 ]] || build_client "$SCRATCH/$1" "$(find "$STAGE" -name "$1.c")" "${@:2}"
    cp "$SCRATCH/$1" "$(find "$STAGE" -name words.hex)" .
}

test_the_small_system_ends_as_it_does_in_tlm() {
    local tlm
    need c++
    pkg-config --exists systemc || skip "SystemC is not installed"
    take_example small_system edgewise-core
    tlm=$(build_tlm "$SCRATCH" -O0)
    expect_equal "$(./small_system 50)" "$("$tlm" 50)"
    expect_equal "$(./small_system 50 direct)" "$("$tlm" 50 direct)"
    expect_equal "$(./small_system 50 direct)" "$(./small_system 50)"
}

test_a_libuv_loop_feeds_a_simulation_on_another_thread() {
    take_example remote_input edgewise-core libuv
    expect_status 0 ./remote_input
    expect_text stdout 'reading 10' 'the last was 10, at 1 µs'
}

test_an_assertion_names_its_file_and_line() {
    local line
    take_example random_bursts edgewise
    line=$(grep -n 'EW_ASSERT(' "$EXAMPLES/random_bursts.c")
    expect_status 0 ./random_bursts --seed 1
    expect_status 1 ./random_bursts --vary seed=1..5 --set depth=8
    expect_text stdout "random_bursts.c:${line%%:*}: ew_fifo_available(state->fifo) <= DEPTH is false"
}

# Sixteen words cannot make a burst of each length from 1 to 8.
test_one_run_shows_its_cover_points_and_fails_a_requirement() {
    take_example random_bursts edgewise
    expect_status 0 ./random_bursts --report run.json
    expect_text stdout "Cover points hit: $(jq '[.rules | to_entries[] |
        select((.key | startswith("cover.")) and .value.evaluations > 0)] | length' run.json) of 9"
    expect_json run.json "$WORDS_SENT" 16
    expect_status 1 ./random_bursts --require 'cover.*'
    expect_text stdout 'is required, but was never hit'
}

test_a_sweep_requires_each_point_of_some_run() {
    take_example random_bursts edgewise
    expect_status 0 ./random_bursts --vary seed=1..20 --require 'cover.*' --report all.json
    expect_text stdout 'Cover points hit: 9 of 9'
    expect_no_text stdout 'Not exercised'
    expect_json all.json "$WORDS_SENT" 320
    expect_status 1 ./random_bursts --vary seed=1..20 --set depth=16 --require cover.full \
        --report all.json --report all.xml
    expect_text stdout 'Required, but hit in no run:' '1 required cover point never hit'
    expect_text all.xml 'name="cover.full"'
}

test_shards_leave_a_missed_point_to_the_merge() {
    local k
    take_example random_bursts edgewise
    for k in 1 2; do
        expect_status 0 ./random_bursts --vary seed=1,1 --require 'cover.*' --shard $k/2 --report $k.json
    done
    expect_status 1 edgewise merge 1.json 2.json --report all.json
    expect_json all.json '[.verdict, .counts.pass]' '["fail",2]'
}

use_installation
run_tests
