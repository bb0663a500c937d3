# A shutter trigger in a disabled line.
# The firmware means to go from a short exposure to the longest, but its second trigger falls in
# line 18. The LZ93N61 ignores it, and the picture stays dark.
board: sharp-camera
drive:
  EXMD: [{at: {frame: 1, line: 100}, level: 1}]
  EXST:
    - {at: {frame: 1, line: 260, after: 30us}, level: 0, for: 50us}
    - {at: {frame: 2, line: 18, after: 30us}, level: 0, for: 50us}
