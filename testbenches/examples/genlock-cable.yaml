# A camera locked to outside sync loses it for 5 ms. The loop must notice, and lock again.
board: genlock
set: {standard: pal, reference: external}
for: 14 frames
faults:
  - {hold: REFHD, level: 0, at: 200ms, for: 5ms}
expect:
  - {rule: pll.lost-lock, count: 1}
waive:
  - {rule: "tv.*", reason: the clock runs slow without a reference}
