#!/bin/sh
# Usage: embed.sh FILE.yaml...
# Prints the C that builds these rule sets into the library, each named after its file.
set -eu

embed=$(dirname "$0")/../../kernel/report/embed.sh
count=0
for file; do
    sh "$embed" --static "text_$count" "$file"
    count=$((count + 1))
done

echo '#include "models/rules/shipped.h"'
echo 'ew__shipped ew__shipped_at(size_t index) { switch (index) {'
count=0
for file; do
    echo "case $count: return (ew__shipped){\"$(basename "$file" .yaml)\", text_$count()};"
    count=$((count + 1))
done
echo 'default: return (ew__shipped){NULL, NULL}; } }'
