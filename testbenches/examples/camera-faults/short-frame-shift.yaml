# A frame shift that is 40 cycles short.
# The picture arrives late in the storage area and sits low. The 40 rows that stay behind are
# exposed again, and come out on top of the next field's first rows.
board: sanyo-camera
set: {frame-transfer-timing.frame-shift-cycles: 212, agc: "off"}
