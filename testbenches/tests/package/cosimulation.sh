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

test_a_verilog_controller_closes_the_loop_and_is_judged() {
    need verilator c++
    verilator --cc --exe --build -o exposure "$EXAMPLES"/exposure.{v,cpp} \
        -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0 LINK=c++' \
        -CFLAGS "$(pkg-config --cflags edgewise)" -LDFLAGS "$(pkg-config --libs edgewise)" >log

    expect_status 0 obj_dir/exposure --strict --report report.json
    expect_storage_lines 50
    expect_status 0 obj_dir/exposure --strict --set wanted=0 --report report.json
    expect_storage_lines 1
    expect_status 1 obj_dir/exposure --set wanted=0 --set last-line=280 --report report.json
    expect_json report.json '[.violations[] | [.rule, .line]] | unique' \
        '[["lz93n61.exst-disabled-range",280]]'
}

use_installation
run_tests
