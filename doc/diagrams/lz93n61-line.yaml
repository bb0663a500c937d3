#: title LZ93N61, the start of an NTSC line
#: chips lz93n61
#: nets HD:fall FH1 FH2 V1X V2X V3X V4X OFDX
#: zero 4 ntsc-lines
#: zero 10 ns
#: axis -1 11 1 us
board: sync-timing
for: 5 lines
