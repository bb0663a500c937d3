#!/bin/sh
# Usage: embed.sh [--static] FUNCTION FILE [FUNCTION FILE]...
# Prints C in which each FUNCTION returns the text of its FILE.
set -eu

echo '/* Made by kernel/report/embed.sh; do not edit. */'
linkage=
if [ "$1" = --static ]; then
    linkage='static '
    shift
else
    echo '#include "kernel/report/page.h"'
fi
while [ $# -ge 2 ]; do
    bytes=$(od -An -v -tu1 "$2")
    printf '%sconst char *%s(void)\n{\n    static const unsigned char text[] = {\n' "$linkage" "$1"
    echo "$bytes" | sed 's/[0-9][0-9]*/&,/g'
    printf '0};\n    return (const char *)text;\n}\n'
    shift 2
done
