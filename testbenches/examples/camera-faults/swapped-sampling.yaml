# SP1 and SP2 swapped.
# Each colour becomes its complement.
board: colour-camera
faults:
  - {swap: [SP1, SP2]}
