# Two image phases swapped.
# With PHI2 and PHI4 crossed, the charge runs away from the storage area and nothing is left.
board: sanyo-camera
faults:
  - {swap: [PHI2, PHI4]}
