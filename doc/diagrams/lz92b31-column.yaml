#: title LZ92B31, line 38: column 70 goes out, and the next record's line comes in
#: chips lz92b31
#: nets CL:none CLK DA:none DX STO
#: zero 37 ntsc-lines
#: axis 15.5 20.5 0.5 us
board: defect-compensator
set: {offset: 0, picture: none}
for: 39 lines
