# A pixel clock that stalls for 40 lines.
# The rows that come meanwhile pile up in the horizontal register, and leave as one bright line.
board: sanyo-camera
set: {agc: "off"}
faults:
  - {hold: H1, level: 0, at: {frame: 3, line: 100, after: 5us}, for: 40 lines}
  - {hold: H1, level: 0, at: {frame: 3, line: 362, after: 5us}, for: 40 lines}
