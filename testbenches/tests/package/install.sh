#!/usr/bin/env bash
# What `make install` gives, used from outside the tree.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/installed.sh
. "$EW_SOURCE/testbenches/tests/installed.sh"

installed() {
    find "$STAGE" -path "*/$1" | grep . || fail "$1 was not installed"
}

need_shared_libraries() {
    [[ -e $LIBDIR/libedgewise.so ]] || skip "this build has no shared libraries"
}

# Every function that the headers declare, but for those that they define.
declared_functions() {
    local flags
    read -ra flags <<<"$(pkg-config --cflags edgewise)"
    printf '#include <%s>\n' "$@" | cc "${flags[@]}" -E -P - | grep -v '^#' |
        tr '\n' ' ' | tr ';{}' '\n' |
        grep -vE '^ *(typedef|static|return|if|else|ew_[a-z_0-9]+ ?\()|=' |
        sed -nE 's/^[^(]*\b(ew_[a-z_0-9]+) ?\(.*/\1/p' | sort -u
}

test_the_command_runs_from_any_folder_with_no_help_from_the_environment() {
    expect_status 0 env -i "$EDGEWISE" run --board sync-timing --for 2fields
}

test_the_version_is_the_same_everywhere() {
    local version
    version=$(pkg-config --modversion edgewise)
    expect_equal "$(edgewise --version)" "edgewise $version"
    expect_text "$(installed man1/edgewise.1)" "Edgewise $version"
}

test_all_headers_pages_and_examples_are_installed() {
    local file
    for file in "$EW_SOURCE"/{kernel,models}/include/edgewise/*.h; do
        installed "include/edgewise/${file##*/}"
    done >/dev/null
    for file in "$EW_SOURCE"/doc/*.md; do installed "${file##*/}"; done >/dev/null
    while read -r file; do
        installed "examples/${file##*/}"
    done < <(find "$EXAMPLES" -maxdepth 1 -regex '.*\.\(c\|cpp\|v\|yaml\)') >/dev/null
}

test_a_client_of_the_core_needs_no_other_library() {
    build_client client "$EW_SOURCE/testbenches/tests/compatibility/core_client.c" edgewise-core
    expect_status 0 ./client
    { ldd client && pkg-config --static --libs edgewise-core; } >libraries
    if grep -E '(lib|-l)(uv|yaml|jansson|png[0-9]*|z)\b' libraries; then fail "it links those"; fi
}

test_the_libraries_define_what_is_declared_and_only_ew_names() {
    local libraries=("$LIBDIR"/libedgewise{,-core}.a) table=--extern-only
    if [[ ! -e ${libraries[0]} ]]; then libraries=("$LIBDIR"/libedgewise{,-core}.so) table=-D; fi
    nm "$table" --defined-only "${libraries[@]}" | awk 'NF == 3 { print $3 }' | sort -u >defined
    if grep -vE '^(ew_|_)' defined; then fail "those names are not ours to define"; fi
    declared_functions edgewise.h edgewise/models.h >declared
    (($(wc -l <declared) > 200)) || fail "the headers were misread"
    expect_equal "$(comm -23 declared defined)" ''
    expect_equal "$(comm -13 declared defined | grep '^ew_[^_]')" ''
}

# As shared libraries the two would not link, though as static ones they do.
test_the_full_library_needs_nothing_that_the_core_hides() {
    [[ -e $LIBDIR/libedgewise.a ]] || skip "this build has no static libraries"
    readelf -sW "$LIBDIR/libedgewise-core.a" | awk '$6 == "HIDDEN" && $7 != "UND" { print $8 }' |
        sort -u >hidden
    [[ -s hidden ]] || fail "the symbols were misread"
    expect_equal "$(nm -u "$LIBDIR/libedgewise.a" | awk '{ print $2 }' | sort -u | comm -12 - hidden)" ''
}

test_the_shared_libraries_are_versioned_and_hide_their_internals() {
    need_shared_libraries
    readelf -d "$LIBDIR"/libedgewise{,-core}.so >dynamic
    expect_text dynamic 'soname: [libedgewise.so.2]' 'soname: [libedgewise-core.so.2]'
    nm -D --defined-only "$LIBDIR"/libedgewise{,-core}.so | awk '$3 ~ /^ew__/ { print $3 }' |
        sort >internals
    expect_equal "$(declared_functions edgewise.h edgewise/models.h | comm -13 - internals)" ''
}

test_a_new_chip_and_its_testbench_build_outside_the_tree() {
    cp "$(installed examples/own_chip.c)" "$(installed examples/own-chip.yaml)" .
    build_client own_chip own_chip.c edgewise
    expect_status 0 ./own_chip own-chip.yaml --report report.json
    expect_json report.json '.rules["watchdog.short-kick"].evaluations' 5
    expect_status 1 ./own_chip own-chip.yaml --set watchdog.kick-width=2us
}

test_the_manual_page_has_each_command_and_option() {
    local word
    sed 's/\\-/-/g' "$(installed man1/edgewise.1)" >page
    for word in $(edgewise --help | awk '/^  [^ ]/ { print $1 }'); do
        grep -qE -- "^\.BI? $word( |$)" page || fail "the manual page lacks $word"
    done
}

# completions WORD...: what bash offers for the last word.
completions() {
    local COMP_WORDS=(edgewise "$@") COMP_CWORD=$# COMPREPLY
    # shellcheck source=scripts/completion.bash
    . "$(installed completions/edgewise)"
    _edgewise edgewise "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}

test_bash_completes_commands_options_and_names() {
    expect_equal "$(completions des)" describe
    expect_equal "$(completions run --st)" '--stimulus --strict'
    expect_equal "$(completions run --board sy)" sync-timing
    expect_equal "$(completions compare a.vcd --chip lz93)" lz93n61
    expect_equal "$(completions check a.vcd --rules nt)" ntsc
    expect_equal "$(completions run some-fi)" ''
}

test_uninstalling_leaves_no_file() {
    cp -a "$STAGE" copy
    MAKEFLAGS='' "$EW_MAKE" -C "$EW_BUILD" uninstall DESTDIR="$PWD/copy" >log 2>&1
    expect_equal "$(find copy -not -type d)" ''
}

use_installation
run_tests
