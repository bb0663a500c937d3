#: title LZ92E60, PAL field 3
#: chips lz92e60
#: nets HD:fall VD:fall FI CSYNC CBLK WBLK BF BFBL HG1:none LSW
#: axis 621 651 1 pal-lines
board: sync-timing
set: {standard: pal}
for: 651 lines
