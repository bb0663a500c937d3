# Helpers for the end-to-end tests. A test starts with
#
#   # shellcheck source=testbenches/tests/lib.sh
#   . "$EW_SOURCE/testbenches/tests/lib.sh"
#
# defines functions named test_*, and ends with `run_tests`. Each runs under `set -e` in an empty
# folder of its own. ONLY=test_name runs one of them.
# shellcheck shell=bash

set -u -o pipefail
export LC_ALL=C.UTF-8

SKIPPED=77
# shellcheck disable=SC2034
EXAMPLES=$EW_SOURCE/testbenches/examples

# Outlives the tests of one script, for what several of them need.
SCRATCH=$(mktemp -d)
trap 'chmod -R u+w "$SCRATCH"; rm -rf "$SCRATCH"' EXIT

fail() {
    echo "failed: $*" >&2
    exit 1
}

skip() {
    echo "skipped: $*" >&2
    exit $SKIPPED
}

# need COMMAND...: skips the test unless all are installed.
need() {
    local command
    for command; do
        command -v "$command" >/dev/null || skip "$command is not installed"
    done
}

# need_shared PATH: skips the test unless that reference file is beside the tree.
need_shared() {
    [[ -e $EW_SHARED/$1 ]] || skip "$1 is not available"
}

# expect_status STATUS COMMAND...: leaves its output in the files `stdout` and `stderr`.
expect_status() {
    local expected=$1 status=0
    shift
    "$@" >stdout 2>stderr || status=$?
    ((status == expected)) && return 0
    tail -n 40 stdout stderr >&2
    fail "'$*' gave exit status $status, not $expected"
}

# expect_text FILE TEXT...: the file holds each text, literally.
expect_text() {
    local file=$1 text
    shift
    for text; do
        grep -qF -- "$text" "$file" || fail "$file lacks '$text':"$'\n'"$(head -n 40 "$file")"
    done
}

# expect_no_text FILE TEXT
expect_no_text() {
    [[ -e $1 ]] || fail "$1 does not exist"
    if grep -F -- "$2" "$1" >&2; then fail "$1 holds '$2'"; fi
}

# expect_equal ACTUAL EXPECTED
expect_equal() {
    [[ $1 == "$2" ]] || fail "got '$1', not '$2'"
}

# expect_same FILE FILE
expect_same() {
    cmp -s "$1" "$2" || fail "$1 and $2 differ:"$'\n'"$(diff "$1" "$2" | head -n 20)"
}

# expect_json FILE FILTER [VALUE]: jq's compact result is the value; by default, true.
expect_json() {
    local actual
    actual=$(jq -cr "$2" "$1") || fail "jq could not apply '$2' to $1"
    [[ $actual == "${3-true}" ]] || fail "$2 in $1 is '$actual', not '${3-true}'"
}

# eventually COMMAND...: the limit only catches hangs.
eventually() {
    for _ in $(seq 2400); do
        "$@" 2>/dev/null && return
        sleep 0.05
    done
    fail "'$*' never came true"
}

run_tests() {
    local name status passed=0 failed=0
    for name in ${ONLY:-$(compgen -A function test_)}; do
        mkdir "$SCRATCH/$name"
        (
            set -eE
            trap '((BASH_SUBSHELL > 1)) || echo "failed: line $LINENO: $BASH_COMMAND" >&2' ERR
            cd "$SCRATCH/$name"
            "$name"
        )
        status=$?
        case $status in
        0) echo "pass: $name" && passed=$((passed + 1)) ;;
        "$SKIPPED") echo "skip: $name" ;;
        *) echo "FAIL: $name" && failed=$((failed + 1)) ;;
        esac
    done
    ((failed == 0)) || exit 1
    ((passed > 0)) || exit $SKIPPED
}
