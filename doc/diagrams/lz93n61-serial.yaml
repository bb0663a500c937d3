#: title LZ93N61, the serial word 0xB0: 1/1000 s
#: chips lz93n61
#: nets PSMD D2 D1 D0
#: axis 0 24 2 us
board: sync-timing
for: 1 line
drive:
  PSMD: 0
  D2: [{at: 2us, word: 0xB0, bits: 8, first: lsb, period: 2us, clock: D1, latch: D0}]
