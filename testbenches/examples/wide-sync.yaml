# A board of your own: the LZ92E60 in its 726-pixel mode, which the LZ93N61 cannot follow.
board:
  chips:
    lz92e60:
      pins: {CLKI: CLK, CKM1: 1, CFMI: CFMO, TVM1: 0, TVM2: 0, CKM2: 0, CPMD: 0, CPBL: 0,
             CPI: 0, RPI: 0}
    ntsc:
  nets:
    CLK: 12.713287 MHz   # 808 times the line rate
    4FSC: 14.318182 MHz
for: 4 fields
checks:
  - {check: count, id: pixels, start: fall HBLK, reference: rise HBLK, counted: rise CLK, edges: 726}
