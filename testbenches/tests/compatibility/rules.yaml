# A user's rules file, as written for version 1.0. Do not edit it.
checks:
  - {check: setup, id: bus.setup, reference: rise CLK, data: D, limit: 4ns}
  - {check: hold, id: bus.hold, reference: rise CLK, data: D, limit: 3ns}
