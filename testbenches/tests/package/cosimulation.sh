#!/usr/bin/env bash
# Edgewise beside other people's code: C++, a Verilator model, and a host's own event loop.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/installed.sh
. "$EW_SOURCE/testbenches/tests/installed.sh"

host_loop=$EW_BUILD/testbenches/examples/host_loop

test_each_header_stands_alone_in_c_and_in_cxx() {
    local header flags
    need c++
    read -ra flags <<<"$(pkg-config --cflags edgewise) -fsyntax-only -Wall -Wextra -pedantic -Werror"
    while read -r header; do
        echo "#include <${header##*/include/}>" >"${header##*/}.c"
    done < <(find "$STAGE" -name '*.h' -path '*/include/*')
    cc -std=c11 "${flags[@]}" ./*.h.c
    cat ./*.h.c >all.cpp
    c++ -std=c++11 "${flags[@]}" all.cpp
    c++ -std=c++20 -Wshadow "${flags[@]}" all.cpp
}

test_a_host_loop_steps_the_board_and_drives_its_pins() {
    expect_status 0 "$host_loop" 17
    expect_text stdout 'field 6'
    expect_status 1 "$host_loop" 18
    expect_text stdout 'error: EXST fell in line 18'
}

# The datasheet's shortest storage, 1/10000 s, is a line and the read-out's place within the next.
expect_storage_lines() {
    expect_json report.json \
        ".measurements[\"lz93n61.storage-time\"].min * 4500000 / 286 | floor" "$1"
}

# verilate PROGRAM ARGUMENT...
verilate() {
    verilator --cc --exe --build -o "$@" -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0 LINK=c++' \
        -CFLAGS "$(pkg-config --cflags edgewise)" -LDFLAGS "$(pkg-config --libs edgewise)" >log
}

test_a_verilog_controller_closes_the_loop_and_is_judged() {
    need verilator c++
    verilate exposure "$EXAMPLES"/exposure.{v,cpp}

    expect_status 0 obj_dir/exposure --strict --report report.json
    expect_storage_lines 50
    expect_status 0 obj_dir/exposure --strict --set wanted=0 --report report.json
    expect_storage_lines 1
    expect_status 1 obj_dir/exposure --set wanted=0 --set last-line=280 --report report.json
    expect_json report.json '[.violations[] | [.rule, .line]] | unique' \
        '[["lz93n61.exst-disabled-range",280]]'
}

test_a_verilated_model_keeps_time_and_cannot_hide_a_failure() {
    need verilator c++
    cat >late.v <<'EOF'
`timescale 1ns / 1ps
module late(input [3:0] deed, input hd, input real vcc, output reg [1:0] exmd = 1,
  output reg exst = 1);
  initial begin
    repeat (18) @(posedge hd);
    #30_000.25 $display("%0.2f ns, %0.1f V", $realtime, vcc);
    exst = deed != 1;
    #1000 exst = 1;
    if (deed == 2) $error("a check of its own");
    #200_000 $finish;
  end
  final if (deed == 4) $error("at the end");
  initial if (deed == 5) begin #1 $error("twice"); $finish; $finish; end
  initial if (deed == 3 && !$test$plusargs("absent")) #1 assert (vcc < 1);
  initial if (deed == 7) $finish;
  initial if (deed == 8) #1 exmd = 3;
  initial if (deed == 6) $c("VL_FATAL_MT(\"\", 0, \"\", \"its own fault\");");
endmodule
EOF
    cat >late.cpp <<'EOF'
#include "Vlate.h"
#include <edgewise/models.h>
#include <edgewise/verilator.hpp>

static void build(ew_bench *bench)
{
    ew_board *board = ew_bench_board(bench);
    auto &hdl = edgewise::verilated<Vlate>::make(ew_board_module(board), "late");

    hdl.input(hdl.model.deed, ew_int_new(ew_board_module(board), "deed", 4, ew_bench_int(bench, "deed")));
    hdl.input(hdl.model.hd, ew_board_net(board, ew_bench_text(bench, "clock")));
    hdl.input(hdl.model.vcc, ew_board_net(board, "VCC"));
    hdl.output(hdl.model.exmd, ew_board_input(board, "EXMD"));
    hdl.output(hdl.model.exst, ew_board_input(board, "EXST"));
}

int main(int argc, char **argv)
{
    const ew_parameter parameters[] = {{"deed", "0", ""}, {"clock", "HD", ""}};
    const ew_testbench testbench{"late", "", parameters, 2, "2 ms", ew_sync_timing_board(), build, nullptr};

    return ew_testbench_main(&testbench, argc, argv);
}
EOF
    verilate late --timing --assert -CFLAGS -DVL_USER_FINISH late.v late.cpp

    # Line 1 begins with the first clock, at 10 ns, and a line is 286 / 4.5 µs.
    expect_status 0 obj_dir/late --report report.json
    expect_text stdout '1110454.69 ns, 5.0 V'
    expect_status 1 obj_dir/late --set deed=1 --report report.json
    expect_json report.json '.violations[0] | [.rule, .line]' '["lz93n61.exst-disabled-range",18]'
    expect_status 1 obj_dir/late --set deed=2 --report report.json
    expect_json report.json '.violations[0] | [.rule, .line]' '["late.error",18]'
    expect_status 1 obj_dir/late --set deed=3
    expect_text stdout '[late.error]'
    expect_status 1 obj_dir/late --set deed=4
    expect_text stdout '[late.error]'
    expect_status 1 obj_dir/late --set deed=5
    expect_text stdout '[late.error]'
    expect_status 2 obj_dir/late --set deed=6
    expect_text stderr 'no verdict'
    expect_status 2 obj_dir/late --set deed=7
    expect_text stderr 'finished at time 0'
    expect_status 2 obj_dir/late --set deed=8
    expect_text stderr 'too narrow'
    expect_status 2 obj_dir/late --set clock=VCC
    expect_text stderr 'VCC does not fit'
    expect_status 1 obj_dir/late --vary deed=0,1,2,0 --jobs 1
}

use_installation
run_tests
