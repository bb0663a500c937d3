#!/usr/bin/env bash
# The conformance tests again, on builds of the kernel that one configuration cannot give: with
# each thread switch, under AddressSanitizer, ThreadSanitizer and Valgrind.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"

read -ra compiler <<<"$EW_CC"
read -ra check_cflags <<<"$(pkg-config --cflags check)"
read -ra check_libs <<<"$(pkg-config --libs check)"

compile() {
    local valgrind=()
    if "${compiler[@]}" -E -include valgrind/valgrind.h - </dev/null >/dev/null 2>&1; then
        valgrind=(-DHAVE_VALGRIND_VALGRIND_H)
    fi
    "${compiler[@]}" -std=c11 -gdwarf-4 -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 "${valgrind[@]}" \
        -I"$EW_SOURCE" -I"$EW_SOURCE/kernel/include" "${check_cflags[@]}" "$@"
}

# build_suite FLAG...: the flags are for the kernel; the tests themselves are compiled once.
build_suite() {
    if [[ ! -e $SCRATCH/stage.o ]]; then
        (cd "$SCRATCH" && compile -c "$EW_SOURCE"/testbenches/tests/kernel/conformance/*.c)
    fi
    compile "$@" -o suite "$EW_SOURCE"/kernel/{core,core/*,clock,channel}/*.c "$SCRATCH"/*.o \
        "${check_libs[@]}" -lm -pthread
}

# Skips the test unless a program built with that sanitizer can run here.
need_sanitizer() {
    echo 'int main(void) { return 0; }' >probe.c
    if ! { compile "-fsanitize=$1" -o probe probe.c && fixed_layout ./probe; }; then
        skip "-fsanitize=$1 does not work here"
    fi
}

# Older sanitizers cannot live with the wide address randomisation of newer Linux kernels.
fixed_layout() {
    if setarch -R true 2>/dev/null; then setarch -R "$@"; else "$@"; fi
}

run_suite() {
    CK_FORK=no expect_status 0 "$@" ./suite
}

under_valgrind() {
    need valgrind
    CK_EXCLUDE_TAGS='overflow allocation scale' run_suite valgrind --error-exitcode=1 \
        --leak-check=full --show-leak-kinds=definite,indirect
    expect_no_text stderr 'switching stacks'
}

test_portable_switch_alone_and_under_valgrind() {
    build_suite -DEW_PORTABLE_SWITCH
    run_suite env
    under_valgrind
}

test_portable_switch_under_address_sanitizer() {
    need_sanitizer address
    build_suite -DEW_PORTABLE_SWITCH -fsanitize=address
    CK_EXCLUDE_TAGS='allocation scale' run_suite fixed_layout
}

test_native_switch_under_valgrind() {
    build_suite
    under_valgrind
}

test_side_by_side_under_thread_sanitizer() {
    need_sanitizer thread
    build_suite -fsanitize=thread
    CK_INCLUDE_TAGS='parallel threads control' run_suite fixed_layout
}

run_tests
