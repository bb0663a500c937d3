# Two sync generators on one clock. The first one's fields reset the second, through an open-drain
# net that the scenario pulls low once too.
board:
  chips:
    master:
      type: lz92e60
      pins: &usual {CLKI: CLK, 4FSC: 0, CFMI: 0, TVM1: 0, TVM2: 0, CKM1: 0, CKM2: 0, CPMD: 0,
                    CPBL: 0, CPI: 0, RPI: 0}
    slave:
      type: lz92e60
      prefix: B_
      pins: {<<: *usual, VRI: RESET}
    field-aligner:
      pins: {HD: HD, VD: VD, VRI: RESET}
  nets:
    CLK: 9.534965 MHz
    RESET: open-drain
for: 5 fields
drive:
  RESET: {at: {line: 100, after: 20us}, level: 0, for: 10us}
checks:
  - {check: timeskew, id: in-step, reference: rise FRP1, data: rise B_FRP1, limit: 1us}
