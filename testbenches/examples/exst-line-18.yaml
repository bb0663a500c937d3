# A shutter trigger that the LZ93N61 accepts, then one in line 18, where the trigger is disabled.
#
#   edgewise run exst-line-18.yaml                    reports the second trigger
#   edgewise run exst-line-18.yaml --set line=17      passes
#   edgewise sweep exst-line-18.yaml --vary line=1..525
board: sync-timing
set: {standard: ntsc}
vars: {line: 18}
for: 8 fields
drive:
  EXMD: 1                     # the external shutter
  EXST:                       # between pulses it rests at its pull-up
    - {at: {frame: 1, line: 10, after: 30us}, level: 0, for: 50us}
    - {at: {frame: 2, line: $line, after: 30us}, level: 0, for: 50us}
