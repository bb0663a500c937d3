#!/usr/bin/env bash
# The FST reader, held to GTKWave's fst2vcd, and on files that are cut off or damaged.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

# A scope without a name comes out of vcd2fst as "$end", which only fst2vcd's reader drops.
summary() {
    "$EDGEWISE" info "$1" --quiet --report - --timescale 1ns |
        jq -c '[.end_ps, (.signals[] | .name |= ltrimstr("$end."))]'
}

expect_as_converted() {
    summary "$1" >ours
    fst2vcd "$1" | summary - >theirs
    expect_same ours theirs
}

# Values of each kind, a port that is dumped twice, a gap, and several blocks.
simulate() {
    cat >design.v <<'END'
`timescale 1ns/1ps
module counter(input clk, output reg [7:0] n = 0);
    always @(posedge clk) n <= n + 1;
endmodule
module tb;
    reg clk = 0, loose = 1'bz;
    reg [3:0] part = 4'b10xz;
    reg [69:0] wide = 1;
    real volts = 0.25;
    wire [7:0] a, b;
    counter one(clk, a), two(clk, b);
    always #5 clk = !clk;
    always @(posedge clk) begin
        wide <= {wide[68:0], wide[69] ^ wide[2]};
        part <= {part[2:0], part[3]};
        loose <= part[0];
        volts <= volts > 2 ? 0.0 : volts + 0.5;
    end
    initial begin
        $dumpfile(`DUMP);
        $dumpvars;
        #1000 $dumpflush;
        #1002 $dumpoff;
        #500 $dumpon;
        #1000 $dumpflush;
        #3000 $finish;
    end
endmodule
END
    iverilog -DDUMP="\"$1\"" -o design design.v
    vvp design "${@:2}" >/dev/null
}

# judged FILE: the waveform of the values that rules saw.
judged() {
    cat >rules.yaml <<'END'
checks:
  - {check: width, id: clock, edge: rise tb.clk, time: {least: 5ns}}
  - {check: width, id: loose, edge: change loose, time: {least: 1ns}}
  - {check: width, id: bus, edge: change tb.b, time: {least: 1ns}}
  - {check: width, id: top-bit, edge: "rise wide[69]", time: {least: 1ns}}
  - {check: width, id: partial, edge: "change part[2]", time: {least: 1ns}}
  - {check: width, id: volts, edge: rise volts@1.2, time: {least: 1ns}}
END
    expect_status 0 "$EDGEWISE" check "$1" --rules rules.yaml --wave judged.vcd
    sed '1,/enddefinitions/d' judged.vcd
}

test_a_simulator_s_fst_reads_as_its_vcd() {
    need iverilog fst2vcd
    simulate design.vcd
    judged design.vcd >expected
    local packing
    for packing in -fst -fst-speed -fst-space; do
        simulate design.fst $packing
        expect_as_converted design.fst
        judged design.fst >actual
        expect_same actual expected
    done
}

# Changes of over 64 KiB take FastLZ's second level, and names of over 4 MiB a second round of LZ4.
test_each_kind_of_packing_is_read() {
    need vcd2fst fst2vcd
    awk 'BEGIN {
        print "$timescale 1ns $end"
        for (n = 0; n < 1100; n++) printf "$var wire 1 v%d %0" (n ? 4000 : 1) "d $end\n", n, n
        print "$enddefinitions $end"
        for (t = 0; t < 70000; t++) print "#" 9 * t + int(t % 9973 * (t % 9973) / 7) % 5 "\n" t % 2 "v0\n" (t * t % 9001 % 2) "v1"
    }' >long.vcd
    summary long.vcd >expected
    local packing
    for packing in --fourpack --fastpack --zlibpack; do
        vcd2fst $packing long.vcd long.fst
        summary long.fst >actual
        expect_same actual expected
    done
}

test_other_tools_files_agree_with_the_converter() {
    need vcd2fst fst2vcd
    need_shared captures
    local file
    for file in "$EW_SHARED"/captures/wellen/*.fst; do expect_as_converted "$file"; done
    for file in "$EW_SHARED"/captures/wellen/{questa,specs,nvc,surfer_spade,vivado}*.vcd; do
        vcd2fst "$file" twin.fst >/dev/null
        expect_as_converted twin.fst
    done
}

# block_starts FILE: the offset of each block.
block_starts() {
    local at=0 size
    while size=$(od -An -tu8 --endian=big -j $((at + 1)) -N 8 "$1" 2>/dev/null) && [[ -n $size ]]; do
        echo $at
        at=$((at + 1 + size))
    done
}

test_a_cut_or_damaged_file_is_never_whole() {
    need iverilog
    simulate design.fst -fst
    local starts size
    mapfile -t starts < <(block_starts design.fst)
    for size in 9 400 "${starts[2]}" $(($(wc -c <design.fst) - 1)); do
        head -c "$size" design.fst >cut.fst
        expect_status 2 "$EDGEWISE" info cut.fst
        expect_text stderr 'cut.fst: the FST file is cut off'
    done

    # A writer that is killed leaves its names in a second file.
    head -c $((starts[2] + 20)) design.fst >killed.fst
    tail -c +$((starts[-1] + 18)) design.fst | gzip -d >killed.fst.hier
    dd if=/dev/zero of=killed.fst bs=1 seek=57 count=16 conv=notrunc status=none
    expect_status 0 "$EDGEWISE" info killed.fst
    expect_text stdout 'tb.one.n' 'cut off, and was read up to its last whole block'

    { head -c "${starts[1]}" design.fst && tail -c +$((starts[2] + 1)) design.fst; } >short.fst
    expect_status 2 "$EDGEWISE" info short.fst
    expect_text stderr 'damaged in its counts'
    printf '\377\377' | dd of=design.fst bs=1 seek=$((starts[2] - 30)) conv=notrunc status=none
    expect_status 2 "$EDGEWISE" info design.fst
    expect_text stderr 'design.fst: the FST file is damaged'
}

run_tests
