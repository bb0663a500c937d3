#!/usr/bin/env bash
# Sweeps at full size, which take too long for CI: `make check-sweep-scale`.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

SCENARIO=$EXAMPLES/exst-any-line.yaml

sweep_lines() {
    expect_status 1 "$EDGEWISE" sweep "$SCENARIO" --set standard="$1" --vary line=1.."$2" \
        --report out.json --report out.html
    expect_json out.json '.runs | length' "$2"
    expect_json out.json '[.runs[] | select(.status != "pass") | .vars.line]' "$3"
    expect_text out.html 'lz93n61.storage-time against line'
}

test_every_ntsc_line() {
    sweep_lines ntsc 525 '[18,280,281]'
}

test_every_pal_line() {
    sweep_lines pal 625 '[20,332,333]'
}

test_hundred_thousand_runs_in_100_mb() {
    need /usr/bin/time
    expect_status 1 /usr/bin/time -o peak -q -f %M "$EW_BUILD/testbenches/tests/sweeps/sweep_bench" \
        --vary limit=1..100 --vary n=1..1000 --report out.json --report out.xml --report out.html
    echo "peak memory: $(cat peak) kB; page: $(wc -c <out.html) bytes"
    (($(cat peak) < 100000)) || fail "the coordinator took $(cat peak) kB"
    expect_equal "$(grep -c '"index"' out.json)" 100000
}

run_tests
