#!/usr/bin/env bash
# Runs the commands of README.md and doc/, and compiles their programs. doc/contributing.md gives
# the markers. ONLY=test_NAME runs doc/NAME.md alone.
# shellcheck source=testbenches/tests/lib.sh
. "$EW_SOURCE/testbenches/tests/lib.sh"
# shellcheck source=testbenches/tests/installed.sh
. "$EW_SOURCE/testbenches/tests/installed.sh"

# Turns a page into a script, with each fenced block in a file blocks/LINE.
translate() {
    awk -v page="${1#"$EW_SOURCE"/}" '
        function finish(    call) {
            close(file)
            if (marker ~ /^not run/) return
            print "place=" page ":" start
            if (marker ~ /^file: /) print "save_block " file " " substr(marker, 7)
            if (marker ~ /^output/) print "expect_output " file
            else if (language == "c" && has_main) print "compile_block " file
            else if (language == "sh" && marker !~ /^file: /) print "run_block " file
        }
        /^ *```/ && !inside {
            inside = 1; has_main = 0; start = NR; file = "blocks/" NR; indent = index($0, "`")
            language = substr($0, indent + 3); printf "" >file
            next
        }
        /^ *```/ { finish(); inside = 0; marker = ""; next }
        inside { print substr($0, indent) >file; if (/int main\(/) has_main = 1; next }
        /^ *<!-- needs: .* -->$/ { gsub(/^ *<!-- needs: | -->$/, ""); print "need " $0; next }
        /^ *<!-- .* -->$/ { gsub(/^ *<!-- | -->$/, ""); marker = $0; next }
        /./ { marker = "" }' "$1"
}

save_block() {
    mkdir -p "$(dirname "$2")"
    cp "$1" "$2"
}

compile_block() {
    cp "$1" "$1.c"
    build_client "$1.out" "$1.c" edgewise libuv || fail "$place: the program does not compile"
}

# A comment "# exit status N" becomes a test that the command gave N.
run_block() {
    # shellcheck disable=SC2016
    sed -E 's/ +# exit status ([0-9]+).*/ \&\& status=0 || status=$?; test $status = \1/' "$1" >"$1.sh"
    bash -e "$1.sh" >blocks/output 2>&1 </dev/null ||
        fail "$place: a command gave the wrong exit status:"$'\n'"$(tail -n 30 blocks/output)"
}

expect_output() {
    local line
    while IFS= read -r line; do
        [[ $line =~ ^\ *(\.\.\.)?$ ]] || grep -qF -- "$line" blocks/output ||
            fail "$place: the output lacks '$line':"$'\n'"$(head -n 60 blocks/output)"
    done <"$1"
}

expect_links() {
    local target
    while read -r target; do
        [[ $target == *:* || -e ${1%/*}/$target ]] || fail "$1: no such link target: $target"
    done < <(grep -oE '\]\([^)# ]+[)#]' "$1" | sed 's/^..//; s/.$//')
}

try_page() {
    local place=$1
    expect_links "$1"
    mkdir blocks testbenches
    cp -R "$EXAMPLES" testbenches
    chmod -R u+w testbenches
    translate "$1" >blocks/script
    # shellcheck source=/dev/null
    . blocks/script
}

for page in "$EW_SOURCE/README.md" "$EW_SOURCE"/doc/*.md; do
    [[ -e $page ]] || continue
    eval "test_$(basename "$page" .md | tr -c '[:alnum:]\n' _)() { try_page ${page@Q}; }"
done

use_installation
run_tests
