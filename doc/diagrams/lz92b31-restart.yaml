#: title LZ92B31, the start of a field: the first record's line is 39
#: chips lz92b31
#: nets VDIN:none RST CLK DA:none
#: zero 525 ntsc-lines
#: zero 10 ns
#: axis -200 3000 200 ns
board: defect-compensator
set: {offset: 0, picture: none}
for: 526 lines
