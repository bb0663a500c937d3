#!/usr/bin/env bash
# Sweeps: their values, their summaries, and surviving the death of any process.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

BENCH=$EW_BUILD/testbenches/tests/sweeps/sweep_bench
SCENARIO=$EXAMPLES/exst-any-line.yaml

has_ended() {
    [[ ! -e /proc/$1 ]] || grep -q '^State:.*Z' "/proc/$1/status"
}

# Starts a sweep of ten runs that gets as far as the sixth; sets $coordinator and $worker.
HELD=(--vary n=1..10 --set limit=8 --set hold=6 --set trace=1 --report out.json)
start_held_sweep() {
    touch hold
    "$BENCH" "${HELD[@]}" --jobs 1 >held.out 2>held.err &
    coordinator=$!
    eventually grep -q '^6 ' trace
    worker=$(sed -n 's/^6 //p' trace)
}

expect_resumed_from_six() {
    rm hold trace
    expect_status 1 "$BENCH" "${HELD[@]}" --resume
    expect_equal "$(cut -d' ' -f1 trace | sort -n | xargs)" '6 7 8 9 10'
    [[ ! -e out.json.journal ]] || fail "the journal of a finished sweep remains"
    mv out.json resumed.json
    expect_status 1 "$BENCH" "${HELD[@]}"
    expect_same resumed.json out.json
}

test_ranges_and_lists() {
    expect_status 0 "$BENCH" --report out.json \
        --vary 'label=1..3, 9..5:2,-0.1..0.2:0.1,500ns..1us:250ns,0x0E..0x0F,1line..2lines,1k..1.2k:100,../a,007'
    expect_json out.json '[.runs[].vars.label]' \
        '[1,2,3,9,7,5,-0.1,0,0.1,0.2,"500ns","750ns","1000ns",14,15,"1line","2line",1000,1100,1200,"../a","007"]'
}

test_combinations_and_seeds() {
    expect_status 0 "$BENCH" --vary seed=5,6 --vary n=2..3 --report out.json
    expect_json out.json '[.runs[] | [.vars.seed, .vars.n, .measurements[].mean]] | flatten | map(floor)' \
        '[5,2,5,4,5,3,5,9,6,2,6,4,6,3,6,9]'
    expect_no_text stdout 'own output'
}

test_bad_requests_leave_the_report() {
    local request message
    echo earlier >out.json
    while IFS='|' read -r request message; do
        # shellcheck disable=SC2086
        expect_status 2 "$BENCH" sweep $request --report out.json
        expect_text stderr "$message"
    done <<'EOF'
--vary n|KEY=A..B
--vary n=1,,2|a value is missing
--vary n=1..x|'x' is not a number
--vary n=1..5:0|never reaches its end
--vary n=1us..5V|share a unit
--vary n=1..9999 --vary limit=1..9999|more than 5,000,000 runs
--vary n=1 --vary n=2|varied already
--vary limmit=1..3|'limit'
--vary n=1..3 --shard 0/3|counts from 1
--vary n=1..3 --jobs 0|--jobs
--vary n=1..3 --time-limit 5|--time-limit
--vary n=1..3 --margin limit=1..5|cannot go with
--vary n=1..3 --report none/out.html|none/out.html
--vary n=1..3 --journal out.json|given twice
--vary n=1..3 --report - --report /dev/fd/1|given twice
--vary n=1...5|two dots
EOF
    expect_equal "$(cat out.json)" earlier
    expect_equal "$(find . -name '*journal' -o -name '*.tmp')" ''
}

test_summary_folds_and_its_commands_repeat() {
    expect_status 1 "$BENCH" --vary limit=3,4,9 --vary "label=it's,b" --vary n=1..5,8
    expect_text stdout "fails for limit = 3 and label = it's, b and n = 4..5, 8" \
        "fails for limit = 4 and label = it's, b and n = 5, 8" 'FAIL: 10 of 36 runs failed'
    expect_status 1 bash -c "$(grep -m1 -- --set stdout)"
    expect_text stdout "it's is too high"
}

test_warnings_fail_only_when_strict() {
    expect_status 0 "$BENCH" --vary n=1..3 --set warn=2
    expect_text stdout 'PASS: 3 runs passed; 1 had only warnings' 'without failing a run' bench.doubt
    expect_status 1 "$BENCH" --vary n=1..3 --set warn=2 --strict
    expect_text stdout 'fails for n = 2' '--strict'
}

test_disabled_trigger_lines() {
    expect_status 1 "$EDGEWISE" sweep "$SCENARIO" --for 2fields --vary standard=ntsc,pal \
        --vary line=17..21,279..282,331..334
    expect_text stdout 'fails for standard = ntsc and line = 18, 280..281' \
        'fails for standard = pal and line = 20, 332..333'
}

test_folder_is_a_suite() {
    mkdir suite
    printf 'board: sync-timing\nfor: 2lines\n' >suite/b.yml
    printf 'bord: sync-timing\n' >suite/c.yaml
    sed 's/line: 100/line: 18/; s/6 fields/30 lines/' "$SCENARIO" >suite/a.yaml
    touch suite/notes.txt
    expect_status 2 "$EDGEWISE" sweep suite --report out.json --report out.xml
    expect_json out.json '[.runs[] | .vars.scenario + " " + .status] | join(" ")' \
        'suite/a.yaml fail suite/b.yml pass suite/c.yaml error'
    expect_text stdout 'suite/c.yaml:1:1'
    expect_text out.xml 'tests="3" failures="1" errors="1"'
}

test_jobs_and_shards_give_the_same_reports() {
    local sweep=("$BENCH" --vary 'limit=20,100' --vary n=1..25) format
    expect_status 1 "${sweep[@]}" --jobs 1 --report one.json --report one.xml --report one.html
    expect_status 1 "${sweep[@]}" --jobs 2 --report two.json --report two.xml --report two.html
    for shard in 1 2 3; do
        expect_status 1 "${sweep[@]}" --shard $shard/3 --report $shard.json
    done
    jq --sort-keys 'to_entries | reverse | from_entries' 2.json | gzip >formatted.json.gz
    expect_status 1 "$EDGEWISE" merge 3.json 1.json formatted.json.gz --report sorted.json
    expect_equal "$(jq -S . sorted.json)" "$(jq -S . one.json)"
    expect_status 1 "$EDGEWISE" merge 3.json 1.json 2.json --report all.json --report all.xml \
        --report all.html
    for format in json xml html; do
        expect_same one.$format two.$format
        expect_same one.$format all.$format
    done
}

test_merge_reads_any_encoding() {
    expect_status 0 "$BENCH" --vary label=café --report saved.json
    for encoding in UTF-16 CP1252; do
        iconv -f UTF-8 -t $encoding saved.json >resaved.json
        expect_status 0 "$EDGEWISE" merge resaved.json --report merged.json
        expect_same saved.json merged.json
    done
}

test_merge_refuses_what_does_not_add_up() {
    local files message
    for shard in 1 2 3; do
        expect_status 0 "$BENCH" --vary n=1..2 --shard $shard/3 --report $shard.json
    done
    expect_status 0 "$BENCH" --vary n=1..2 --set limit=9 --shard 2/3 --report foreign.json
    expect_status 0 "$BENCH" --vary n=1..2 --shard 2/2 --report half.json
    expect_status 0 "$BENCH" --report run.json
    jq '.runs = []' 2.json >unfinished.json
    head -c 300 2.json >cut.json
    : >empty.json
    while IFS='|' read -r files message; do
        # shellcheck disable=SC2086
        expect_status 2 "$EDGEWISE" merge $files --report out.json
        expect_text stderr "$message"
    done <<'EOF'
2.json|missing shards 1/3, 3/3
1.json foreign.json 3.json|foreign.json: it is from a different sweep than 1.json
1.json half.json|it is shard 2/2
1.json 2.json 2.json 3.json|shard 2/3 is given twice
1.json unfinished.json 3.json|shard 2/3 is unfinished
run.json|not the JSON report of a sweep
cut.json|ends too soon
empty.json|the file is empty
EOF
    [[ ! -e out.json ]] || fail "a refused merge wrote a report"
    expect_status 2 "$EDGEWISE" merge 1.json 2.json 3.json --report 1.json
    expect_status 0 "$EDGEWISE" merge 1.json 2.json 3.json
}

test_a_dead_worker_is_one_error() {
    expect_status 2 "$BENCH" --vary n=1..6 --set crash=2 --set quit=4 --jobs 2 --report out.json
    expect_json out.json '[.runs[].status] | join(" ")' 'pass error pass error pass pass'
    expect_text stdout 'no result for n = 2, 4' 'killed by signal 9' 'exited with status 7'
}

test_killing_a_worker() {
    start_held_sweep
    kill "$worker"
    expect_status 2 wait "$coordinator"
    expect_json out.json '[.runs[].status[:1]] | add' pppppeppff
}

test_time_limit() {
    touch hold
    expect_status 2 "$BENCH" --vary n=6 --set hold=6 --time-limit 200ms --report out.json
    expect_json out.json '.runs[0].error' 'the run passed its time limit of 200 ms'
    expect_status 0 "$BENCH" --vary n=5 --set hold=6 --time-limit 5min
}

test_killing_the_coordinator() {
    start_held_sweep
    expect_status 2 "$BENCH" "${HELD[@]}" --resume
    expect_text stderr 'another sweep is using this journal'
    kill -KILL "$coordinator"
    eventually has_ended "$worker"
    printf '{"run":{"index":5,"status":"fa' >>out.json.journal
    expect_status 2 "$BENCH" "${HELD[@]}" --set warn=1 --resume
    expect_text stderr 'the journal is of a different sweep'
    expect_resumed_from_six
}

test_interrupt() {
    start_held_sweep
    kill -INT "$coordinator"
    expect_status 2 wait "$coordinator"
    expect_json out.json '[.interrupted, (.runs | length)]' '[true,5]'
    expect_text held.err --resume
    expect_resumed_from_six
}

test_full_disk() {
    local sweep=("$BENCH" --vary n=1..40 --report out.json)
    echo earlier >out.json
    expect_status 2 bash -c 'ulimit -f 4 && exec "$@"' limited "${sweep[@]}"
    expect_text stderr 'out.json.journal: cannot write' --resume
    expect_equal "$(cat out.json)" earlier
    expect_status 0 "${sweep[@]}" --resume
    expect_no_text stderr 'with 0 of'
    expect_json out.json '[.runs[].vars.n] == [range(1; 41)]'
}

test_another_file_is_not_taken_for_a_journal() {
    echo precious >notes
    expect_status 2 "$BENCH" --vary n=1..2 --journal notes
    expect_equal "$(cat notes)" precious
}

test_margin() {
    expect_status 1 "$BENCH" --margin delay=0ns..1s:1ps --report out.json --report out.html
    expect_text stdout 'passes at delay = 12345ps and fails at delay = 12346ps'
    expect_json out.json '.runs | length <= 42'
    expect_status 1 "$BENCH" --margin limit=0..100 --set n=37 --report out.json
    expect_json out.json '[.margin.fails, .margin.passes]' '["36","37"]'
    expect_status 0 "$BENCH" --margin n=0..100
    expect_text stdout 'passes at both ends'
}

test_names_stay_text() {
    expect_status 1 "$BENCH" --vary $'label=<script>,a"b&,caf\xe9' --vary n=1..2 --set limit=1 \
        --report out.json --report out.xml --report out.html
    expect_json out.json '[.runs[].violations[].signals[0]] | join(" ")' '<script> a"b& café'
    expect_no_text out.html '<script'
    expect_text out.html '&lt;script&gt;' 'a&quot;b&amp;' 'id="map"' 'bench.square against label'
    need xmllint
    expect_equal "$(xmllint --xpath 'string(//testcase[4]/@name)' out.xml)" 'label = a"b&, n = 2'
}

run_tests
