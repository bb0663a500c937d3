# A late burst.
# The receiver misses it and turns colour off; the subcarrier shows as dots.
board: colour-camera
faults:
  - {delay: BF, by: 3us}
