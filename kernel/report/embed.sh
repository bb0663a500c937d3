#!/bin/sh
# Usage: embed.sh FUNCTION FILE [FUNCTION FILE]...
# Prints C in which each FUNCTION returns the text of its FILE.
set -eu

echo '/* Made by kernel/report/embed.sh; do not edit. */'
echo '#include "kernel/report/page.h"'
while [ $# -ge 2 ]; do
    bytes=$(od -An -v -tu1 "$2")
    printf 'const char *%s(void)\n{\n    static const unsigned char text[] = {\n' "$1"
    echo "$bytes" | sed 's/[0-9][0-9]*/&,/g'
    printf '0};\n    return (const char *)text;\n}\n'
    shift 2
done
