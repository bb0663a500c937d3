# For tests that stand where a user does: after `make install`, outside the tree. Source it after
# lib.sh.
# shellcheck shell=bash

# Makes `cc` or `c++` add the build's flags, which a library built with sanitizers needs.
wrap_compiler() {
    printf '#!/bin/sh\nPATH=%q exec %s %s "$@"\n' "$PATH" "$2" "$EW_CFLAGS -O0" >"$SCRATCH/bin/$1"
    chmod +x "$SCRATCH/bin/$1"
}

# Installs the build below $STAGE, and points the shell, pkg-config and the loader there. The lock
# is for Libtool, which relinks within the build folder as it installs.
use_installation() {
    local module
    STAGE=$SCRATCH/stage
    MAKEFLAGS='' flock "$EW_BUILD/Makefile" "$EW_MAKE" -C "$EW_BUILD" install DESTDIR="$STAGE" \
        >"$SCRATCH/install.log" 2>&1 || fail "make install: $(tail "$SCRATCH/install.log")"
    module=$(find "$STAGE" -name edgewise.pc)
    export PKG_CONFIG_PATH=${module%/*}${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
    sed -i "s|^\([a-z]*\)=/|\1=$STAGE/|" "${module%/*}"/*.pc
    LIBDIR=$(pkg-config --variable=libdir edgewise)
    export LD_LIBRARY_PATH=$LIBDIR${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}

    mkdir "$SCRATCH/bin"
    wrap_compiler cc "$EW_CC"
    if command -v c++ >/dev/null; then wrap_compiler c++ c++; fi
    EDGEWISE=$(find "$STAGE" -path '*/bin/edgewise')
    PATH=$SCRATCH/bin:${EDGEWISE%/*}:$PATH
}

# build_client PROGRAM SOURCE MODULE...
build_client() {
    local flags
    read -ra flags <<<"$(pkg-config --cflags --libs "${@:3}")"
    cc -Wall -Wextra -Werror -o "$1" "$2" "${flags[@]}"
}
