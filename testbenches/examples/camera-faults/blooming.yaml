# Too low a bias on the overflow drain, in strong light.
# Full wells spill along their columns instead of into the drain. The faint bar above and below
# is smear, which no bias prevents.
board: sanyo-camera
set: {scene: spot, light: 800}
drive:
  OFD: 9 V
