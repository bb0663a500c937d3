name: tcd1304
description: The drive of Toshiba's TCD1304 linear CCD, at the sensor's own pins
origin: datasheet
source: TCD1304 datasheet
infer: tcd1304

pins:
  FM: {about: the master clock, optional: yes}
  SH: the shift gate
  ICG: the integration clear gate

states:
  read-out: {count: fall ICG}

position: [read-out]

checks:
  - {id: clock-rate,  check: frequency, edge: rise FM, cycles: 1,                     hertz: {least: 0.8 MHz, most: 4 MHz}, summary: the master clock's rate}
  - {id: sh-delay,    check: interval, from: fall ICG, to: rise SH,                   time: {least: 100 ns, most: 1000 ns}, summary: "t2, from ICG's fall to SH's rise"}
  - {id: sh-width,    check: interval, from: rise SH,  to: fall SH,                   time: {least: 1 us},                  summary: "t3, the pulse of SH"}
  - {id: icg-delay,   check: interval, from: fall SH,  to: rise ICG, until: rise ICG, time: {least: 1 us},                  summary: "t1, from SH's fall to ICG's rise"}
  - {id: icg-delay,   check: level, reference: rise ICG, signal: SH, level: low}
  - {id: integration, check: interval, from: rise SH,  to: rise SH,                   time: {least: 10 us},                 summary: "tINT, the period of SH"}
  - {id: icg-phase,   check: level, reference: rise ICG, signal: FM, level: high, severity: note, summary: "t4, ICG rises while the clock is high"}
  - id: read-out
    check: count
    reference: rise ICG
    counted: rise FM
    edges: {least: 14776}
    effect: The last elements are not read out, and spoil the next line.
    summary: 3694 elements of four clocks from one pulse of ICG to the next
