# SE inverted.
# The chip allows it, but SP1 and SP2 then change columns.
board: colour-camera
drive: {SINV: 0}
