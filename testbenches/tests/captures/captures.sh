#!/usr/bin/env bash
# `edgewise info` on other tools' files, and on each way in which a capture can arrive.
# shellcheck disable=SC2016
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# rises FILE [OPTION...]: each signal's count, in the order of declaration.
rises() {
    "$EDGEWISE" info "$@" --quiet --report - | jq -r '[.signals[].rises] | join(" ")'
}

# The same counts for the tidy VCD that GTKWave's and sigrok's tools print.
count_rises() {
    awk '
        function settle(id) {
            for (id in pending) {
                count[id] += level[id] == "0" && pending[id] == "1"
                level[id] = pending[id]
            }
            delete pending
        }
        $1 == "$var" { ids[++n] = $4; scalar[$4] = $3 == 1 && $2 !~ /real|event|string/ }
        $1 == "$enddefinitions" { body = 1 }
        body && !/ V DC$/ {
            for (i = 1; i <= NF; i++)
                if ($i ~ /^#/) { if ($i != now) settle(); now = $i }
                else if ($i ~ /^[bB]/) { pending[$(i + 1)] = substr($i, 2); i++ }
                else if ($i ~ /^[rs]/) i++
                else if ($i !~ /^\$/) pending[substr($i, 2)] = substr($i, 1, 1)
        }
        END {
            settle()
            for (i = 1; i <= n; i++) printf "%s%d", (i > 1 ? " " : ""), scalar[ids[i]] * count[ids[i]]
            print ""
        }'
}

small_vcd() {
    cat <<'END'
$timescale 1us $end
$var wire 1 ! <script> $end
$var wire 4 " bus [3:0] $end
$var real 64 # volts $end
$enddefinitions $end
#0 x! b0 " r0 #
#1 1! r5 #
#2 0! b11 "
#5 1! r0 #
#6 0! 1! 0!
#15 1!
#17 0!
#20
END
}

# by_sigrok FILE DOWNSAMPLE
by_sigrok() {
    sigrok-cli -I "vcd:downsample=$2" -i "$1" -O vcd 2>/dev/null | count_rises
}

test_lost_rows_are_told() {
    awk 'BEGIN { print "t (us),v"; for (i = 0; i < 100; i++) print i "," int(i / 10) % 2 * 3.3 }' >all.csv
    expect_status 0 "$EDGEWISE" info all.csv
    expect_equal "$(grep -c Warning stdout || true)" 0
    sed 30,49d all.csv >gap.csv
    expect_status 0 "$EDGEWISE" info gap.csv
    expect_text stdout 'have a gap of 21 µs'
    { cat all.csv && head -c 512 /dev/zero; } >padded.csv
    expect_status 0 "$EDGEWISE" info padded.csv
    expect_equal "$(grep -c Warning stdout || true)" 0
    # shellcheck disable=SC2016
    { printf '$var wire 1 ! a $end%512s\n#0 0!\n' '' && head -c 512 /dev/zero && echo '#9 1!'; } >hole.vcd
    expect_status 0 "$EDGEWISE" info hole.vcd
    expect_text stdout 'overwritten with zeros'
}

test_info_counts_all_of_a_wide_bus() {
    need jq
    # shellcheck disable=SC2016
    printf '$var wire 72 ! w $end #0 b0 ! #1 b1%070d ! #2 b01%070d ! #3 b0 !\n' 0 0 >wide.vcd
    expect_status 0 "$EDGEWISE" info wide.vcd --report wide.json
    expect_json wide.json '.signals[0].changes' 2
}

test_vcd_files_agree_with_other_readers() {
    need vcd2fst fst2vcd sigrok-cli
    need_shared captures
    local file
    for file in "$EW_SHARED"/captures/*/*.vcd; do
        case $file in
        *migen*) expect_equal "$(rises "$file")" '0 1 1 2' ;; # counted from its text; vcd2fst refuses it
        *real-analog*) expect_equal "$(rises "$file")" "$(by_sigrok "$file" 1) 0 0 0 0 0" ;;
        *libsigrok*) expect_equal "$(rises "$file")" "$(by_sigrok "$file" 125)" ;;
        *)
            vcd2fst "$file" twin.fst >/dev/null
            expect_equal "$file: $(rises "$file")" "$file: $(fst2vcd twin.fst | count_rises)"
            ;;
        esac
    done
}

test_fst_files_agree_with_their_twins() {
    need_shared captures
    cd "$EW_SHARED/captures/wellen"
    expect_equal "$(rises amaranth_up_counter.vcd.fst)" "$(rises amaranth_up_counter.vcd)"
    expect_equal "$(rises - <icarus_pull_67_event_example.fst)" '0 0'
}

test_sigrok_sessions_agree_with_sigrok() {
    need sigrok-cli
    need_shared captures
    local file analogue
    for file in "$EW_SHARED"/captures/sigrok-dumps/*.sr; do
        [[ $file != *1mhz* || -n ${EW_LONG-} ]] || continue # two million edges
        analogue=
        [[ $file != *1analog* ]] || analogue=' 9' # the same clock as D0 and D1
        expect_equal "$(rises "$file")" "$(sigrok-cli -i "$file" -O vcd 2>/dev/null | count_rises)$analogue"
    done
}

test_a_session_may_have_channels_switched_off() {
    need sigrok-cli
    awk 'BEGIN {
        print "$timescale 1us $end"
        for (n = 0; n < 6; n++) print "$var wire 1 " n " " (n == 4 ? n : "D" n) " $end"
        print "$enddefinitions $end"
        for (t = 0; t <= 64; t++) {
            print "#" t
            for (n = 0; n < 6; n++) print int(t / 2 ^ n) % 2 n
        }
    }' >counter.vcd
    sigrok-cli -I vcd -i counter.vcd -C D1,D2,4 -o some.sr
    expect_status 0 "$EDGEWISE" info some.sr --report out.json
    expect_json out.json '[.signals[] | [.name, .rises]]' '[["D1",16],["D2",8],["4",2]]'
    sigrok-cli -I vcd -i counter.vcd -C D1=a=b,D3 -o renamed.sr
    expect_status 0 "$EDGEWISE" info renamed.sr --report out.json
    expect_json out.json '[.signals[] | [.name, .rises, .min_high_ps]]' \
        '[["a=b",16,2000000],["D3",4,8000000]]'
}

test_a_missing_sample_rate_is_given_as_the_message_says() {
    printf 'Sample in Buffer,a,note\n0,0,0\n1,1,0\n2,1,odd\n3,0,0\n' >ila.csv
    echo 'checks: [{check: width, edge: rise a, time: {least: 100ns, most: 900ns}}]' >rules.yaml
    expect_status 0 "$EDGEWISE" info ila.csv
    expect_text stdout '1 ns a sample is assumed'
    expect_status 2 "$EDGEWISE" check ila.csv --rules rules.yaml
    expect_text stderr --timescale
    expect_status 0 "$EDGEWISE" check ila.csv --rules rules.yaml --timescale 4MHz
    expect_status 1 "$EDGEWISE" check ila.csv --rules rules.yaml --timescale 1us
    expect_status 2 "$EDGEWISE" check ila.csv --rules rules.yaml --timescale 1us --map a=note
    expect_text stderr "the column 'note' holds text"
}

# column_rises FILE SEPARATOR HEADER-ROWS COLUMN:LOW:HIGH...: counts with a Schmitt trigger.
column_rises() {
    local column
    for column in "${@:4}"; do
        tr -d '\r' <"$1" | awk -F "$2" -v skip="$3" -v spec="$column" '
            BEGIN { split(spec, s, ":"); level = -1 }
            NR > skip && $s[1] != "" {
                if ($s[1] + 0 >= s[3]) { count += level == 0; level = 1 }
                if ($s[1] + 0 <= s[2]) level = 0
            }
            END { print count + 0 }'
    done | paste -sd ' '
}

test_csv_files_agree_with_awk() {
    need_shared captures
    cd "$EW_SHARED/captures"
    local file separator skip columns
    while read -r file separator skip columns; do
        read -ra columns <<<"$columns"
        expect_equal "$file: $(rises "$file")" \
            "$file: $(column_rises "$file" "$separator" "$skip" "${columns[@]}")"
    done <<END
saleae/logic2_iso8601_74hc595.csv , 1 2:0:1 3:0:1 4:0:1
sigrok-dumps/scanalogic2_ss2_spiflash_read16.csv ; 1 2:0:1 3:0:1 4:0:1 5:0:1
sigrok-dumps/agilent_scope_3.csv , 2 2:1:1.5 3:1:1.5
sigrok-dumps/agilent_scope_9_1.csv , 2 2:1:1.5
rigol/DS1054Z-A.csv , 2 2:2.8:3.4 3:1.5:2 4:1.2:2 5:1.2:2
rigol/DS1102D-A.csv , 1 2:2:3 3:2:3
rigol/DS1102E-D.csv , 2 2:1:2 3:2:3
csv2vcd/ex_bus_hex.csv , 1 1:-1:1e9 2:-1:1e9 $(printf '%d:0:1 ' {3..18}) 19:-1:1e9
END
}

test_info_measures_settled_pulses() {
    small_vcd >in.vcd
    expect_status 0 "$EDGEWISE" info in.vcd --report out.json --report out.html
    expect_text stdout '<script>' '100 kHz' 'a duration of 20 µs and a resolution of 1 µs'
    expect_json out.json '[.signals[] | [.name, .width, .rises]]' \
        '[["<script>",1,2],["bus",4,0],["volts",64,0]]'
    expect_json out.json .end_ps 20000000
    expect_text out.html '&lt;script&gt;'
    expect_status 0 "$EDGEWISE" info in.vcd --timescale 1ms --threshold 2.5V --report out.json
    expect_json out.json '[.end_ps, .signals[2].rises]' '[20000000000,1]'
}

test_pipes_and_gzip_give_the_same_result() {
    small_vcd >in.vcd
    printf 'Time,CH1\n0,0.1\n1,3.3\n2,0\n3,3.2\n' >in.csv
    gzip -k in.vcd in.csv
    expect_equal "$(rises in.vcd.gz) $(rises in.csv.gz)" '2 0 0 2'
    expect_equal "$(small_vcd | rises - --threshold 1)" '2 0 1'
    expect_equal "$(gzip <in.csv | rises -)" 2
    expect_equal "$(rises <(iconv -t UTF-16 in.csv))" 2
    head -c -12 in.vcd.gz >cut.vcd.gz
    expect_status 0 "$EDGEWISE" info cut.vcd.gz
    expect_text stdout 'cut off'
}

test_damage_is_a_warning_and_an_oddity_is_not() {
    echo 'checks: [{check: width, edge: A, time: {least: 5ns}}]' >rules.yaml
    local file check=("$EDGEWISE" check --rules rules.yaml --report out.json)
    local head='$var wire 1 a A $end $enddefinitions $end' body='#0 0a #10 1a #20 0a #30 1a #40'
    echo "\$timescale 1ns \$end $head $body" >whole.vcd
    { cat whole.vcd && printf 'b1'; } >cut.vcd
    { cat whole.vcd && head -c 512 /dev/zero && printf '\n#50 0a\n'; } >zeros.vcd
    gzip <whole.vcd | head -c -4 >cut.vcd.gz
    printf 'Time,A\n0,0\n1e-8,1\n2e-8,0\n3e-8,1\n4e-' >cut.csv
    for file in cut.vcd zeros.vcd cut.vcd.gz cut.csv; do
        expect_status 0 "${check[@]}" $file
        expect_json out.json '[.violations[].rule]' '["capture.damaged"]'
        expect_status 1 "${check[@]}" $file --strict
    done
    expect_status 0 "${check[@]}" cut.vcd --strict --waive capture.damaged
    expect_status 0 "${check[@]}" cut.vcd --strict --waive 'capture.*'
    expect_status 0 "${check[@]}" cut.vcd --strict --to 35ns
    echo "$head $body" >odd.vcd
    expect_status 0 "${check[@]}" odd.vcd --strict
    expect_text stdout 'no $timescale'

    # The warning is no evaluation.
    printf '%s #0 0a #10 b1' "$head" >idle.vcd
    echo 'checks: [{check: interval, from: rise A, to: fall A, time: {least: 5ns}}]' >rules.yaml
    expect_status 2 "${check[@]}" idle.vcd
}

test_our_waveforms_are_read_by_other_tools() {
    need vcd2fst fst2vcd sigrok-cli
    local run=("$EDGEWISE" run --board sync-timing --for 30lines --trace HD --trace CSYNC)
    expect_status 0 "${run[@]}" --wave out.vcd
    expect_status 0 "${run[@]}" --wave '-a b;$.fst'
    expect_equal "$(fst2vcd './-a b;$.fst' | count_rises)" "$(rises out.vcd)"
    expect_equal "$(rises './-a b;$.fst')" "$(rises out.vcd)"
    expect_status 0 "$EDGEWISE" run --board sync-timing --for 30lines --wave usual.vcd
    expect_equal "$(by_sigrok usual.vcd 10000 | tr ' ' '\n' | grep -vx 0)" \
        "$(rises usual.vcd | tr ' ' '\n' | grep -vx 0)"
}

test_a_missing_converter_is_named() {
    echo earlier >out.fst
    expect_status 2 env PATH=/nowhere "$EDGEWISE" run --board sync-timing --wave out.fst
    expect_text stderr vcd2fst 'package gtkwave'
    expect_text out.fst earlier
}

test_limits_are_refused() {
    head -c 3000000 /dev/zero | tr '\0' 1 >line.csv
    expect_status 2 "$EDGEWISE" info line.csv
    expect_text stderr 'longer than the limit'
    awk 'BEGIN { for (i = 0; i <= 1024; i++) print "$scope module a $end" }' >deep.vcd
    expect_status 2 "$EDGEWISE" info deep.vcd
    expect_text stderr 'deep.vcd:1025' 'nested past the limit of 1024'
    seq -s , 5000 >wide.csv
    expect_status 2 "$EDGEWISE" info wide.csv
    expect_text stderr 'more columns than the limit of 4096'
}

test_an_interrupted_reading_leaves_no_file() {
    mkdir reports
    local status=0
    { small_vcd && yes '1! 0!'; } |
        timeout --foreground --preserve-status 1 "$EDGEWISE" info - --report reports/out.json 2>stderr ||
        status=${PIPESTATUS[1]}
    expect_equal "$status $(ls -A reports)" '2 '
    expect_text stderr interrupted
}

test_a_capture_is_never_an_output() {
    small_vcd | tee in.txt >copy
    expect_status 2 "$EDGEWISE" info in.txt --report ./in.txt
    expect_same in.txt copy
}

run_tests
