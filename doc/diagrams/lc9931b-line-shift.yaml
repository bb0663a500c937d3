#: title LC9931B, two line shifts
#: nets HD PHIS1 PHIS2 PHIS3 PHIS4 H1
#: zero 30 ntsc-lines
#: axis -10 80 10 us
board: sanyo-camera
for: 32 lines
