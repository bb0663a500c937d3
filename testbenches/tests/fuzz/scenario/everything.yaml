format: 1
board: sync-timing
seed: 3
set: {standard: pal, lz93n61.v-step: 5, lz93n61.flickerless: 9 ms}
vars: {line: 2, gap: 30}
for: 3 lines
drive:
  EXMD: 1
  VCC: [5 V, {at: 1us, level: 4.2 V, for: 2us}]
  CKI: [19 MHz, {at: 9us, level: 0, for: 1us}]
  EXST:
    - &pulse {at: {frame: 1, line: $line, after: "${gap}us"}, level: 0, for: 5us, every: 1 line}
    - *pulse
    - {at: 3us, level: 2.5 V}
  D2: {at: 1us, word: 0xA4, bits: 8, first: msb, period: 1us, clock: D1, clock-edge: fall, latch: D0, every: 20us, count: 2}
faults:
  - {hold: VD, level: z, at: {line: 2}, for: 1us}
  - {delay: HD, by: 200ns, at: 2us}
  - {swap: [FH1, FH2]}
checks:
  - {check: setup, reference: rise HD, data: EXST, limit: 2ns}
expect: [{rule: "*.supply-range", count: 2}]
waive: [tv.*]
severities: {lz93n61.cki-ratio: warning}
stop-after: 5
