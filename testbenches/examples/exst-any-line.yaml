# One shutter trigger in any line of the first frame, for sweeping.
#
#   edgewise sweep exst-any-line.yaml --vary line=1..525 --report ntsc.html
#   edgewise sweep exst-any-line.yaml --vary line=1..625 --set standard=pal --report pal.html
board: sync-timing
vars: {line: 100, after: 30us, width: 50us}
for: 6 fields
drive:
  EXMD: 1
  EXST:
    - {at: {frame: 1, line: $line, after: $after}, level: 0, for: $width}
waive:
  - {rule: lz93n61.mode-not-established, reason: the first read-out may come before the trigger}
