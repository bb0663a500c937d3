#: title LZ93N61, a first trigger in NTSC line 14: storage time is 3.57 lines
#: chips lz93n61
#: nets HD:fall EXST OFDX VH1X VH3X
#: axis 12 24 1 ntsc-lines
board: sync-timing
for: 24 lines
drive:
  EXMD: 1
  EXST: [{at: {frame: 1, line: 14, after: 30us}, level: 0, for: 50us}]
