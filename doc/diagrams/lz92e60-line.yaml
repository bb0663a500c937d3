#: title LZ92E60, the start of an NTSC line
#: chips lz92e60
#: nets HD:fall WHD CSYNC:both CBLK PBLK:rise WBLK BF ENCP HBLK BCP1 BCP2 SCHD:fall
#: zero 29 ntsc-lines
#: zero 10 ns
#: axis -2 14 1 us
board: sync-timing
for: 30 lines
