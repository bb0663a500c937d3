#: title LZ92E60, NTSC field 1, with CPMD high
#: chips lz92e60
#: nets HD:fall VD:fall FI CSYNC CBLK WBLK BF BCP1 FRP1 HG1:none LSW
#: axis 523 549 1 ntsc-lines
board: sync-timing
for: 549 lines
drive: {CPMD: 1}
