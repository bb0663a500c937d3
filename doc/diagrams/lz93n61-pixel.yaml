#: title LZ93N61, three NTSC pixels
#: chips lz93n61
#: nets CKI MCK1 MCK2 MCK3 MCK4 FH1:none FH2:none FR FCDS FS SE SP1 SP2
#: zero 0.49505 ntsc-lines
#: zero 10 ns
#: axis -20 320 20 ns
board: sync-timing
for: 1 line
