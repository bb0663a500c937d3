# Sync lost for a third of a frame.
# The receiver's oscillators run on by themselves, too slowly, so one field shears and slips.
board: sharp-camera
faults:
  - {hold: CSYNC, level: 1, at: {frame: 3, line: 150}, for: 175 lines}
