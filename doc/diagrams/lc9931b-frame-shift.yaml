#: title LC9931B, the start of a frame shift
#: nets PHI1 PHI2 PHI3 PHI4 PHIS1 PHIS2 PHIS3 PHIS4
#: zero 2 ntsc-lines
#: axis 6 8 0.25 us
board: sanyo-camera
for: 3 lines
