#!/bin/bash
# The diagrams and the chips' tables in doc/ are what the models give today.
exec "$EW_SOURCE/scripts/diagrams" --check "$EW_BUILD"
