#: title LZ92E60, NTSC field 2, with CPMD high
#: chips lz92e60
#: nets HD:fall VD:fall FI CSYNC CBLK WBLK BF BCP1 FRP2 HG2:none LSW
#: axis 260 286 1 ntsc-lines
board: sync-timing
for: 286 lines
drive: {CPMD: 1}
