# PAL's line switch stopped.
# The receiver goes on inverting R-Y in every other line, and so cancels it.
board: colour-camera
set: {standard: pal}
drive: {LRST: 0}
