#!/usr/bin/env bash
# Users' own programs, built against an installation: firmware, threads that spin, and own chips.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/installed.sh
. "$EW_SOURCE/testbenches/tests/installed.sh"

test_firmware_polls_and_is_judged() {
    build_client firmware "$EXAMPLES/firmware.c" edgewise
    expect_status 0 ./firmware --strict --rules uart --require uart.framing --for 50ms --set line=17
    expect_status 1 ./firmware --for 50ms --set line=18 --report report.json
    expect_json report.json '[.violations[] | [.rule, .line]] | unique' \
        '[["lz93n61.exst-disabled-range",18]]'
}

test_a_thread_that_spins_is_named_and_can_be_interrupted() {
    local status=0
    cat >spin.c <<'EOF'
#include <edgewise.h>

static void poll_ready(ew_process *self, void *ready)
{
    ew_wait_time(self, 5 * EW_US);
    while (!ew_is_high(ready))
        continue;
}

static void build(ew_bench *bench)
{
    ew_module *top = ew_top(ew_bench_sim(bench));

    ew_thread_new(top, "poller", poll_ready, ew_bit_new(top, "ready", EW_0));
}

int main(int argc, char **argv)
{
    return ew_testbench_main(&(ew_testbench){.name = "spin", .build = build}, argc, argv);
}
EOF
    build_client spin spin.c edgewise
    echo earlier >report.json
    ./spin --report report.json 2>stderr &
    eventually grep -q "at 5 µs: thread 'poller' runs on without waiting" stderr
    kill -INT $!
    wait $! || status=$?
    expect_equal "$status $(cat report.json)" '2 earlier'

    [[ ${EW_LONG_TESTS:-} ]] || return 0
    ./spin sweep --vary seed=1 2>stderr &
    eventually grep -q "thread 'poller'" stderr
    kill -INT $!
    wait $! || status=$?
    expect_equal "$status" 2
}

test_a_chip_of_ones_own_judges_and_is_compared_with_captures() {
    build_client own "$EXAMPLES/own_chip.c" edgewise
    ./own "$EXAMPLES/own-chip.yaml" --set watchdog.timeout=500 --wave own.vcd --trace '*' --quiet
    expect_status 0 ./own info own.vcd
    expect_text stdout KICK
    expect_status 0 ./own check own.vcd --rules watchdog --require watchdog.short-kick
    expect_status 2 ./own check own.vcd --rules watchdgo
    expect_text stderr "'watchdog'"

    # Each kick lasts 1 µs, which an instrument with samples of 200 ns cannot tell from 1.1 µs.
    expect_status 1 ./own check own.vcd --rules watchdog --set watchdog.kick-width=1.1us
    expect_text stdout '[watchdog.short-kick]'
    expect_status 0 ./own check own.vcd --rules watchdog --set watchdog.kick-width=1.1us \
        --sample-period 200ns --report report.json
    expect_json report.json '.rules["watchdog.short-kick"].uncertain' 5

    expect_status 1 ./own --set clock=9kHz --wave slow.vcd --trace '*'
    expect_status 1 ./own check slow.vcd --rules watchdog
    expect_text stdout '[watchdog.running]'

    expect_status 0 ./own compare own.vcd --chip watchdog --set watchdog.timeout=500
    expect_status 1 ./own compare own.vcd --chip watchdog --set watchdog.timeout=501
    expect_text stdout '[compare.RESET]'
}

use_installation
run_tests
