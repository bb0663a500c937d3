#: title LC9931B, the start of a frame shift
#: nets PHI1:both PHI2:both PHI3:both PHI4:both PHIS1:both PHIS2:both PHIS3:both PHIS4:both
#: zero 2 ntsc-lines
#: axis 6 8 0.25 us
board: sanyo-camera
for: 3 lines
