#: title LC9931B, the first pixels of a row
#: nets PHIH1:both PHIH2:both PHIR:both OUT
#: zero 362 ntsc-lines
#: axis 9.5 11.5 0.25 us
board: sanyo-camera
for: 363 lines
