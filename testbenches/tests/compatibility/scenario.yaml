# A user's scenario, as written for version 1.0. Do not edit it.
board: sync-timing
set: {standard: pal}
vars: {line: 20}
for: 4 fields
drive:
  EXMD: 1
  EXST:
    - {at: {frame: 1, line: 10, after: 30us}, level: 0, for: 50us}
    - {at: {frame: 2, line: $line, after: 30us}, level: 0, for: 50us}
    - {at: 70ms, level: 0, for: 1us}
checks:
  - {check: width, id: user.exst-width, edge: fall EXST, time: {least: 10us}}
expect:
  - {rule: lz93n61.exst-too-short}
waive:
  - {rule: user.exst-width, reason: the short pulse is meant}
faults:
  - {delay: BF, by: 20ns}
