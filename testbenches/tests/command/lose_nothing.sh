#!/usr/bin/env bash
# Kills, hang-ups, closed streams and size limits cost no file, and are told for what they are.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

BENCH=$EW_BUILD/testbenches/tests/sweeps/sweep_bench
SHORT=(run --board sync-timing --for 30lines)
HELD=(--vary n=1..3 --set limit=8 --set hold=2 --set trace=1 --report out.json --jobs 1)

test_standard_input_is_not_overwritten() {
    expect_status 0 "$EDGEWISE" "${SHORT[@]}" --wave w.vcd
    cp w.vcd kept.vcd
    # shellcheck disable=SC2094
    expect_status 2 "$EDGEWISE" check - --rules ntsc --wave w.vcd <w.vcd
    expect_text stderr 'also an input'
    expect_same w.vcd kept.vcd
}

test_closed_standard_streams() {
    need jq
    "$EDGEWISE" "${SHORT[@]}" --quiet --report r.json <&- >&- 2>&-
    expect_json r.json .verdict pass
    "$EDGEWISE" sweep "${SHORT[@]:1}" --vary seed=1,2 --quiet --report s.json <&- >&- 2>&-
    expect_json s.json .counts.pass 2
    expect_status 2 bash -c '"$@" >&-' - "$EDGEWISE" "${SHORT[@]}"
    expect_text stderr 'standard output'
    expect_status 2 "$EDGEWISE" info - <&-
}

has_open_output() {
    [[ -n $(find "/proc/$1/fd" -lname "$PWD/out/*") ]]
}

test_a_kill_leaves_no_file() {
    mkdir out
    "$EDGEWISE" run --board sync-timing --for 1h --quiet --wave out/w.vcd &
    eventually has_open_output $!
    kill -9 $!
    wait $! || true
    if [[ -n $(ls -A out) && ! $(stat -f -c %T .) =~ ^(ext|tmpfs|xfs|btrfs) ]]; then
        skip "this file system has no nameless files"
    fi
    expect_equal "$(ls -A out)" ''
}

has_nameless_fst() {
    [[ -n $(find "/proc/$1/fd" -lname "$PWD/tmp/*(deleted)" -printf '%l\n' | sed 1d) ]]
}

is_empty() {
    [[ -z $(ls -A "$1") ]]
}

test_a_kill_leaves_no_fst() {
    need vcd2fst
    mkdir tmp
    TMPDIR=$PWD/tmp "$EDGEWISE" run --board sync-timing --for 1h --quiet --trace '*' --wave w.fst &
    local writer=$!
    eventually has_nameless_fst $writer # beside the file of the converter's complaints
    kill -9 $writer
    wait $writer || true
    eventually is_empty tmp
}

test_a_size_limit_is_told_as_one() {
    need vcd2fst
    for wave in w.vcd w.fst; do
        expect_status 2 bash -c 'ulimit -f 4 && exec "$@"' - \
            "$EDGEWISE" run --board sync-timing --quiet --wave $wave
        expect_text stderr 'File too large'
    done
}

# Starts a sweep that waits in its second run; sets $coordinator and $worker.
hold_sweep() {
    touch hold
    "$@" "$BENCH" "${HELD[@]}" >held.out 2>held.err &
    coordinator=$!
    eventually grep -q '^2 ' trace
    worker=$(sed -n 's/^2 //p' trace)
}

test_nohup_protects_the_workers() {
    hold_sweep nohup
    kill -HUP "$coordinator" "$worker"
    rm hold
    wait "$coordinator"
}

test_the_journal_stays_while_a_run_can_be_retried() {
    hold_sweep env
    kill -9 "$worker"
    expect_status 2 wait "$coordinator"
    rm hold trace
    expect_status 0 "$BENCH" "${HELD[@]}" --resume
    expect_equal "$(cut -d' ' -f1 trace)" 2
    [[ ! -e out.json.journal ]] || fail "the journal of a finished sweep remains"
}

# Like Slurm's, this sbatch gives 1 for a job that is killed.
test_a_killed_slurm_job_is_no_verdict() {
    mkdir bin
    cat >bin/sbatch <<'END'
#!/usr/bin/env bash
echo 7
script=$(cat)
[[ -e killed && $* == *--wait* ]] && exit 1
SLURM_ARRAY_TASK_ID=1 bash -c "$script" >/dev/null
END
    chmod +x bin/sbatch
    local sweep=(env "PATH=$PWD/bin:$PATH" "$EW_SOURCE/scripts/slurm-sweep" --shards 1 --wait
        --folder jobs --program "$BENCH" -- --vary n=8..9 --set limit=8)
    expect_status 1 "${sweep[@]}"
    touch killed
    expect_status 2 "${sweep[@]}"
    expect_text stderr killed
}

run_tests
