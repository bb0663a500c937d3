#: title LZ92E60, PAL field 2
#: chips lz92e60
#: nets HD:fall VD:fall FI CSYNC CBLK WBLK BF BFBL HG2:none LSW
#: axis 308 338 1 pal-lines
board: sync-timing
set: {standard: pal}
for: 338 lines
