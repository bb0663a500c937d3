# Builds the peers' benchmark programs. Each function takes a folder, builds there unless the
# program is newer than its sources, and prints the program's path.
# shellcheck shell=bash

PEERS=$(cd "$(dirname "${BASH_SOURCE[0]}")/peers" && pwd)
export SYSTEMC_DISABLE_COPYRIGHT_MESSAGE=1

# build_systemc FOLDER [OPTIMISATION]
build_systemc() {
    local program=$1/systemc flags sources=("$PEERS/workloads.cpp" "$PEERS/models.cpp")
    read -ra flags <<<"$(pkg-config --cflags --libs systemc)"
    [[ $program -nt ${sources[0]} && $program -nt ${sources[1]} && $program -nt $PEERS/../plans.h ]] ||
        c++ "${2:--O3}" -std=c++17 -o "$program" "${sources[@]}" "${flags[@]}" >&2 || return
    echo "$program"
}

# build_tlm FOLDER [OPTIMISATION]
build_tlm() {
    local program=$1/tlm source=$PEERS/small_system.cpp flags
    read -ra flags <<<"$(pkg-config --cflags --libs systemc)"
    [[ $program -nt $source ]] ||
        c++ "${2:--O3}" -std=c++17 -o "$program" "$source" "${flags[@]}" >&2 || return
    echo "$program"
}

# build_verilator FOLDER pipeline|divider
build_verilator() {
    local folder=$1/verilator-$2 sources=("$PEERS/$2.v" "$PEERS/$2_verilator.cpp")
    local program=$folder/V$2
    if ! [[ $program -nt ${sources[0]} && $program -nt ${sources[1]} ]]; then
        verilator --cc --exe --build -O3 --x-assign fast --x-initial fast --no-timing -Wno-fatal \
            -MAKEFLAGS OPT_FAST=-O3 --Mdir "$folder" --top-module "$2" "${sources[@]}" \
            >"$folder.log" 2>&1 || { cat "$folder.log" >&2 && return 1; }
    fi
    echo "$program"
}

# build_icarus FOLDER
build_icarus() {
    iverilog -o "$1/divider.vvp" "$PEERS/divider_icarus.v" "$PEERS/divider.v" >&2 || return
    echo "$1/divider.vvp"
}
