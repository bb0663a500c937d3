#: title LC9931B, two line shifts
#: nets HD PHIS1:both PHIS2:both PHIS3:both PHIS4:both H1
#: zero 30 ntsc-lines
#: axis -10 80 10 us
board: sanyo-camera
for: 32 lines
