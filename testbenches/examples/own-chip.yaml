# For own_chip.c: kicks the watchdog five times, and checks that no kick is late.
for: 4 ms
drive:
  KICK: {at: 100 us, level: 1, for: 1 us, every: 800 us, count: 5}
checks:
  - {check: alive, id: kicked-in-time, edge: rise KICK, limit: 1 ms}
