# One entry of each kind. They pass on the waveform that rules.sh writes, and fail with the
# other value that each variable has there.
vars:
  gap: 30ns
  skew: 30ns
  high: 40ns
  low: 60ns
  duty: 40 %
  rate: 10 MHz
  angle: 108
  ticks: 10
  early: 3
  late: 4
  until: rise B
  level: 1
  other: fall A
  second: rise B
  fourth: fall B
  known: A
  volts: 3.3 V
checks:
  - {id: setup, check: setup, reference: rise A, data: B, limit: $gap}
  - {id: hold, check: hold, reference: A, data: change B, limit: $gap}
  - {id: setuphold, check: setuphold, reference: posedge A, data: B, setup: -5ns, hold: $gap}
  - {id: removal, check: removal, reference: A, release: B, limit: $gap}
  - {id: recovery, check: recovery, reference: A, release: fall B, limit: $gap}
  - {id: recrem, check: recrem, reference: A, release: B, recovery: 70ns, removal: $gap}
  - {id: width, check: width, edge: A, time: $high, threshold: 1ns, pause: 1us}
  - {id: period, check: period, edge: change A, time: {least: $high, most: 60ns}}
  - {id: skew, check: skew, reference: A, data: B, limit: $skew}
  - {id: timeskew, check: timeskew, reference: A, data: B, limit: $skew}
  - {id: fullskew, check: fullskew, reference: B, data: A, data-limit: 0, reference-limit: $skew}
  - {id: nochange, check: nochange, reference: A, data: fall B, before: $gap, after: -1ns}
  - {id: duty, check: duty, signal: A, percent: {most: $duty}}
  - {id: frequency, check: frequency, edge: A, hertz: {least: $rate}, cycles: 2}
  - {id: phase, check: phase, reference: A, data: B, degrees: {least: -10, most: $angle}}
  - {id: alive, check: alive, edge: A, limit: $low}
  - {id: count, check: count, reference: A, counted: C, edges: $ticks}
  - {id: ratio, check: ratio, clock: C, base: A, edges: {least: $ticks}}
  - {id: forbidden, check: forbidden, start: A, reference: B, counted: C, edges: [1, $early]}
  - {id: required, check: required, reference: A, data: rise B, counted: C, edges: $late}
  - {id: held, check: held, reference: A, until: $until}
  - {id: level, check: level, reference: B, signal: A, level: $level, unless: LOW}
  - {id: nonoverlap, check: nonoverlap, first: A, second: $other, gap: 0}
  - {id: order, check: order, edges: [A, $second, fall A, $fourth]}
  - {id: known, check: known, signal: $known}
  - {id: range, check: range, signal: VCC, unit: V, values: [0, {least: 3000 mV, most: $volts}]}
  - id: chain
    check: chain
    reference: A
    clock: C
    links:
      - {edge: B, within: $skew}
      - {edge: fall A, edges: 1}
      - {edge: fall B, time: {least: 30ns}}
