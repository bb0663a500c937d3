variants: {grade: [fast, slow], most: [40 ns, 60 ns]}
units: {tick: 33 MHz}
states:
  busy: {set: GO, clear: fall B}
  word: {shift: rise C, from: A, clear: GO, modulus: 16}
  turn: {count: [GO, LATE]}
events:
  GO: {edge: rise A, width: {least: 1 tick}, unless: [busy, rise B]}
  LATE: {edge: GO, delay: 0.5 ticks, times: 3, cancel: fall A, when: "word != 3"}
position: [turn, {state: word, name: word 0x, when: busy}]
checks:
  - {check: interval, from: GO, to: fall A, time: [1 ns, {least: 30 ns, most: $most}], cancel: LATE}
  - {check: interval, from: rise A, to: change C, until: rise B, time: {most: 9 ns}, message: "it took {}"}
  - {id: lag, check: interval, from: rise A, to: rise B, time: none}
  - {check: count, reference: GO, counted: rise C, edges: [{multiple: 3}, 4], when: [turn > 1]}
  - {check: level, reference: rise A, delay: 1 tick, signal: "BUS[2]", level: x, origin: assumed}
  - {check: bitrate, signal: C, from: GO, until: fall A, bit: 15 ns, tolerance: 1 %, measure: rate}
