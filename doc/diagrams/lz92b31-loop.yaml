#: title LZ92B31, line 21 with the VCO starting 0.5 % fast
#: chips lz92b31
#: nets HREF:none HP:fall HC:none GP2:none BLK:none
#: zero 20 ntsc-lines
#: zero 10 ns
#: axis -8 8 1 us
board: defect-compensator
set: {offset: 0.5, picture: none}
for: 22 lines
