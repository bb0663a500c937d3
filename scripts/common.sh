# What the scripts share: the packages that each job needs, and how to get a build.
# The caller sets $top, the top of the source tree.
# shellcheck shell=bash disable=SC2034,SC2154

JOBS=${JOBS:-$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)}
RELEASE_BUILD=$top/build-release

# Each entry is DEBIAN-PACKAGE:PROOF. The proof that it is there, on any system, is a command,
# NAME.pc for a pkg-config module, or NAME.h for a header.
BUILD_PACKAGES=(gcc:cc libc6-dev:stdio.h make:make autoconf:autoreconf automake:automake
    libtool:libtoolize pkg-config:pkg-config libuv1-dev:libuv.pc libyaml-dev:yaml-0.1.pc
    libjansson-dev:jansson.pc libpng-dev:libpng.pc zlib1g-dev:zlib.pc libzip-dev:libzip.pc
    liblz4-dev:liblz4.pc)
MODULES=(libuv yaml-0.1 jansson libpng zlib libzip liblz4)
PEER_PACKAGES=(g++:c++ libsystemc-dev:systemc.pc verilator:verilator iverilog:iverilog
    gtkwave:vcd2fst)
TEST_PACKAGES=(check:check.pc jq:jq libxml2-utils:xmllint valgrind:valgrind
    sigrok-cli:sigrok-cli hacktv:hacktv yosys:yosys opensta:sta
    edid-decode:edid-decode qflow-tech-osu018:/usr/share/qflow/tech/osu018 "${PEER_PACKAGES[@]}")
LINT_PACKAGES=(check:check.pc clang-format:clang-format clang-tidy:clang-tidy
    shellcheck:shellcheck iverilog:iverilog)

say() {
    echo "${0##*/}: $*" >&2
}

die() {
    say "$@"
    exit 2
}

is_present() {
    case $1 in
    *.pc) pkg-config --exists "${1%.pc}" ;;
    *.h) cc -E -include "$1" - </dev/null ;;
    /*) [[ -e $1 ]] ;;
    *) command -v "$1" ;;
    esac >/dev/null 2>&1
}

install_packages() {
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    command -v apt-get >/dev/null || die "please install these (Debian's names): $*"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "please run, as root: apt-get install $*"
        as_root=(sudo "${as_root[@]}")
    fi
    say "installing $*"
    "${as_root[@]}" apt-get -qq update >&2 || say "could not refresh the package lists"
    "${as_root[@]}" apt-get -qq install -y --no-install-recommends -o DPkg::Lock::Timeout=120 \
        "$@" </dev/null >/dev/null || die "could not install $*"
}

# need_packages ENTRY...: installs those that are missing, or names them and exits.
need_packages() {
    local entry missing=()
    for entry; do
        is_present "${entry#*:}" || missing+=("${entry%%:*}")
    done
    ((${#missing[@]})) || return 0
    mapfile -t missing < <(printf '%s\n' "${missing[@]}" | sort -u)
    install_packages "${missing[@]}"
}

# The flags that compile any source file from $top, without a build folder.
source_flags() {
    echo -std=c11 -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -Ikernel/include -Imodels/include -I. \
        "$(pkg-config --cflags "${MODULES[@]}" | sed 's/-I/-isystem /g')"
}

# quietly LOG COMMAND...: shows the command's output only if it fails.
quietly() {
    local log=$1
    shift
    "$@" >"$log" 2>&1 </dev/null && return 0
    tail -n 40 "$log" >&2
    die "'$*' failed; all of its output is in $log"
}

# configure_in FOLDER [OPTION...]: does nothing if the folder already has those options.
configure_in() {
    local folder=$1
    shift
    [[ -e $folder/Makefile && $(cat "$folder/options" 2>/dev/null) == "$top $*" ]] && return 0
    [[ ! -e $top/config.status ]] ||
        die "the source tree is configured in place: use make there, or run 'make distclean'"
    say "configuring in $folder"
    mkdir -p "$folder"
    [[ -x $top/configure ]] || quietly "$folder/autoreconf.log" autoreconf -i "$top"
    (
        cd "$folder" || exit
        if [[ -e Makefile ]]; then make clean >/dev/null 2>&1 || true; fi
        quietly "$folder/configure.log" "$top/configure" "$@"
    ) || exit
    echo "$top $*" >"$folder/options"
}

# build_in FOLDER [TARGET...]
build_in() {
    local folder=$1
    shift
    [[ -e $folder/make.log ]] || say "building"
    quietly "$folder/make.log" make -C "$folder" -j "$JOBS" "$@"
}
