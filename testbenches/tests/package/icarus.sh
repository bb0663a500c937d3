#!/usr/bin/env bash
# The installed edgewise.vpi: Icarus Verilog in a closed loop with a board or with rules.
# shellcheck disable=SC2016 # the dollars are Verilog's
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/installed.sh
. "$EW_SOURCE/testbenches/tests/installed.sh"

# Sets the caller's $folder and $runtime, or skips the test.
need_module() {
    need iverilog vvp
    folder=$(pkg-config --variable=vpidir edgewise)
    [[ -e $folder/edgewise.vpi ]] || skip "edgewise.vpi was not built"
    runtime=$(ldd "$folder/edgewise.vpi" | awk '/libasan/ { print $3 }')
    [[ $runtime || $EW_CFLAGS != *-fsanitize=* ]] || skip "the sanitizer has no shared runtime"
}

# simulate STATUS FILE [PLUSARG...]. A sanitized module needs its runtime first, and vvp leaks.
simulate() {
    local folder runtime
    need_module
    iverilog -g2012 -o design.vvp "$2"
    expect_status "$1" env LD_PRELOAD="$runtime" ASAN_OPTIONS=detect_leaks=0 \
        bash -c 'echo $$ >vvp.pid; exec vvp "$@"' vvp -M "$folder" -m edgewise design.vvp "${@:3}"
}

# bench STATUS ARGUMENTS [TIMESCALE], with the module's body on standard input.
bench() {
    cat >bench.v <<EOF
\`timescale ${3:-1ns / 1ps}
module tb;
  initial \$edgewise($2);
$(cat)
endmodule
EOF
    simulate "$1" bench.v
}

SYNC='tb, "--board", "sync-timing", "--report", "report.json"'

trigger_in_line() {
    cat <<EOF
reg hd, EXMD = 1, EXST = 1;
initial begin
  repeat ($1) @(posedge hd);
  #30_000 EXST = 0;
  #70_000 EXST = 1;
  #200_000 \$finish;
end
EOF
}

test_the_example_drives_the_sensor_to_a_picture() {
    simulate 0 "$EXAMPLES/ccd_timing.v" +fields=2
    expect_text stdout 'PASS: no violations' 'testbench follows OUT'
    grep -qE 'brightest pixel was [12][0-9][0-9] mV' stdout
    (($(wc -c <ccd_timing.png) > 20000)) || fail "the picture is blank"
}

test_the_verdict_is_the_exit_status() {
    trigger_in_line 17 | bench 0 "$SYNC"
    expect_text stdout 'tb drives EXST, EXMD' 'tb follows HD'
    trigger_in_line 18 | bench 1 "$SYNC"
    expect_json report.json '.violations[0] | [.rule, .line]' '["lz93n61.exst-disabled-range",18]'
}

# briefly STATUS BODY [ARGUMENTS]
briefly() {
    bench "$1" "$SYNC"', "--for", "5 us"'"${3:-}" <<<"reg HD = 0; $2"
}

test_verilogs_own_checks_are_in_the_verdict() {
    briefly 0 'initial #1000 begin assert (1); $warning("only that"); end'
    briefly 1 'initial #1000 assert (0);'
    expect_json report.json '[.verdict, .violations[0].rule]' '["fail","verilog.error"]'
    briefly 1 'initial #1000 $fatal(1, "its own check");'
    expect_text stdout 'error: bench.v:4: its own check [verilog.error]' 'FAIL: 1 error in 1 µs'
    briefly 1 'initial $fatal;'
    briefly 0 'initial #1000 $finish_and_return(0);'
    briefly 1 'initial #1000 $finish_and_return(3);'
    expect_text stdout 'finished with status 3 [verilog.error]'
    briefly 1 'final $error("late");'
    briefly 0 'initial $error("known");' ', "--waive", "verilog.error"'
    echo 'module alone; initial $error("with no run"); endmodule' >alone.v
    simulate 1 alone.v
}

test_an_error_has_the_text_that_icarus_displays() {
    local values='"%h %b %0d|%5d|%-3d|%08x %o %c %s %0.2f %g %m %%", x, x, -3, n, n, n, n, 65,'
    values+=' word, reals[0], 1.5, " and ", 1000 + n'
    briefly 1 "reg [7:0] x = 8'h1x, n = 5; real reals[0:0]; string word = \"hi\";
        initial begin reals[0] = 2.5; \$display(${values%, *}, \"1005\"); \$error($values); end"
    expect_text stdout "error: bench.v:5: $(head -n 1 stdout) [verilog.error]"
}

test_a_signal_that_misses_its_net_fails_the_run() {
    local body
    briefly 0 'reg rst = 0, cpu = 0, EXST = 1, exst_r = 1, VDD = 1; reg [7:0] exmds = 0;'
    for body in 'reg EXTS = 1;' 'reg exst_n = 1;' 'real o_vcc = 5;' 'parameter EXMD = 1;' \
        'wire VDD; always @(VDD);' 'wire csync = !HD;'; do
        briefly 1 "$body"
        expect_json report.json '[.violations[].rule]' '["verilog.unjoined"]'
    done
    briefly 0 'reg EXTS = 1;' ', "--map", "EXST=EXTS"'
    briefly 0 'wire csync = !HD;' ', "--waive", "verilog.unjoined"'
    bench 1 'tb, "--rules", "spi", "--for", "8 us"' <<<'reg sck = 0, cs_n = 0; always #500 sck = !sck;'
    expect_text stdout 'tb.cs_n seems meant for CS'
}

# NTSC's line is 286 / 4.5 µs, and the first begins with the clock, at 10 ns.
test_edges_come_at_the_models_own_times() {
    local body='wire HD; always @(posedge HD) $display("%0.6f", $realtime);'
    bench 0 "$SYNC"', "--for", "3 lines"' '1ns / 1fs' <<<"$body"
    expect_equal "$(head -n 3 stdout | xargs)" '10.000000 63565.555555 127121.111111'
    bench 0 "$SYNC"', "--for", "3 lines"' '1ns / 1ns' <<<"$body"
    expect_equal "$(head -n 3 stdout | xargs)" '10.000000 63566.000000 127122.000000'
    expect_text stdout 'next step of 1 ns'
}

test_a_followed_wire_may_pass_through_a_switch() {
    bench 0 "$SYNC"', "--for", "2 lines"' <<<'wire HD, far; tran(HD, far); always @(far) $display(far);'
    expect_equal "$(grep -c '^1$' stdout)" 2
}

# Two lines have 606 pixels each, and FR pulses for each.
test_only_a_joined_net_costs_edges() {
    local profiled=$SYNC', "--for", "2 lines", "--profile"'
    bench 0 "$profiled" <<<'reg HD = 0;'
    (($(awk '$1 == "Profile:" { print $2 }' stdout) < 606))
    bench 0 "$profiled" <<<'reg FR = 0;'
    (($(awk '$1 == "Profile:" { print $2 }' stdout) > 4 * 606))
}

test_four_states_and_volts_cross() {
    cat >nets.yaml <<'EOF'
board: sync-timing
for: 20 us
faults: [{hold: HD, level: z, at: 2us, for: 1us}, {hold: HD, level: x, at: 4us, for: 1us}]
EOF
    bench 1 'tb, "nets.yaml", "--report", "report.json", "--wave", "nets.vcd"' <<'EOF'
reg HD, EXMD = 0;
real VCC = 5, EXST = 5;
initial begin
  #2500 $display("HD is %b", HD);
  #2000 $display("HD is %b", HD);
  EXMD = 1'bx;
  EXST = 2.5;
  #10_000 VCC = 7.5;
end
EOF
    expect_text stdout 'HD is z' 'HD is x' '7.5 V' '2.5 V' EXMD
}

# uart BIT-TIME
uart() {
    cat <<EOF
reg [3:0] pins = 15;
initial begin
  #20_000 repeat (20) #$1 pins[2] = !pins[2];
  #50_000 \$finish;
end
EOF
}

test_rule_sets_judge_verilog_without_a_board() {
    local rules='tb, "--rules", "uart", "--set", "uart.baud=100k", "--map", "RX=pins[2]"'
    uart 10_000 | bench 0 "$rules"
    uart 10_400 | bench 1 "$rules"
    expect_text stdout '[uart.rate]'
    echo 'checks: [{check: width, edge: change inner.strobe, time: {least: 5 ns}}]' >own.yaml
    bench 1 'tb, "--rules", "own.yaml"' <<'EOF'
initial begin : inner
  reg strobe;
  strobe = 0;
  repeat (3) #4 strobe = !strobe;
end
EOF
    bench 1 'tb, "--rules", "ntsc", "--for", "5 ms"' <<'EOF'
reg csync = 1;
always begin #57_555.556 csync = 0; #6000 csync = 1; end
EOF
    expect_text stdout '[tv.sync-width]'
}

# bus STATUS DATA DECLARATION VALUE: d takes the value 1 ns before a clock, and is judged as DATA.
bus() {
    echo "checks: [{check: setup, reference: rise clock, data: '$2', limit: 2 ns}]" >own.yaml
    bench "$1" 'tb, "--rules", "own.yaml"' <<EOF
reg clock = 0;
reg $3 d = 0;
always #5 clock = !clock;
initial begin #10 d = ~0; #10 d = 0; #14 d = $4; #20 \$finish; end
EOF
}

test_a_bus_has_four_states_and_any_width() {
    bus 0 d '[7:0]' 0
    bus 1 d '[7:0]' "8'hx0"
    bus 1 d '[7:0]' "8'hzz"
    bus 1 d '[99:0]' "100'b1 << 99"
}

test_bits_are_numbered_as_they_are_declared() {
    bus 1 'd[1]' '[4:1]' "4'b0001"
    bus 0 'd[1]' '[4:1]' "4'b1110"
    bus 1 'd[0:1]' '[0:3]' "4'b0100"
    bus 0 'd[0:1]' '[0:3]' "4'b0011"
    bus 2 'd[0]' '[4:1]' 0
    expect_text stderr "'d[0]' does not match the range"
}

test_the_worse_of_two_calls_decides() {
    {
        trigger_in_line 18
        echo 'initial $edgewise(tb, "--board", "lz92e60", "--for", "5 us", "--map", "HD=other");'
        echo 'reg other = 0;'
    } | bench 1 "$SYNC"
    expect_text stdout 'PASS' 'FAIL'
}

test_an_interrupt_is_heard_while_no_joined_signal_moves() {
    need_module
    bench 2 'tb, "--rules", "uart"' <<'EOF' &
reg RX = 1, clock = 0;
integer file;
always #5 clock = !clock;
initial #100 begin file = $fopen("started"); $fclose(file); end
EOF
    eventually test -e started
    kill -TERM "$(<vvp.pid)"
    wait $!
    expect_text stdout INTERRUPTED
}

# refused ARGUMENTS BODY MESSAGE [TIMESCALE]
refused() {
    bench 2 "$1" "${4:-}" <<<"$2 initial #1000 \$finish;"
    expect_text stderr "$3"
    expect_equal "$(cat report.json)" earlier
}

test_misuse_is_named_and_keeps_earlier_reports() {
    echo earlier >report.json
    refused '"--board", "sync-timing"' '' 'comes first'
    refused 'tb, "--bord"' '' '--board'
    refused "$SYNC" 'reg other = 0;' 'no signal of tb is named after a net'
    refused "$SYNC" 'reg [1:0] EXST = 1;' 'tb.EXST stands for the net EXST, so it must be one bit'
    refused "$SYNC" 'reg VCC = 1;' 'must be a real'
    refused "$SYNC"', "--map", "EXST=gone"' 'reg HD = 0;' "has no signal 'gone'"
    refused "$SYNC"', "--map", "EXTS=HD"' 'reg HD = 0;' "is called 'EXTS'"
    refused "$SYNC" 'reg HD = 0;' 'timescale' '1s / 1s'
    refused "$SYNC" 'reg HD = 0; always #100 HD = !HD;' 'at 100 ns: Verilog changed tb.HD'
    refused 'tb, "--rules", "uart"' 'reg RX = 1;' 'nothing was checked'
}

use_installation
run_tests
