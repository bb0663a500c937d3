name: i2c
description: I2C in standard mode, fast mode and fast-mode plus
origin: standard
source: NXP UM10204, table 10, mode $mode
infer: i2c

pins:
  SCL: {about: the clock, pull: up}
  SDA: {about: the data, pull: up}

vars:
  timeout: {value: 35 ms, about: a line that has been low so long at the end is held}

variants:
  mode:    [standard, fast,    fast-plus]
  fSCL:    [100 kHz,  400 kHz, 1 MHz]
  tLOW:    [4.7 us,   1.3 us,  0.5 us]
  tHIGH:   [4.0 us,   0.6 us,  0.26 us]
  tHD-STA: [4.0 us,   0.6 us,  0.26 us]
  tSU-STA: [4.7 us,   0.6 us,  0.26 us]
  tSU-DAT: [250 ns,   100 ns,  50 ns]
  tVD-DAT: [3.45 us,  0.9 us,  0.45 us]
  tSU-STO: [4.0 us,   0.6 us,  0.26 us]
  tBUF:    [4.7 us,   1.3 us,  0.5 us]
  tr:      [1000 ns,  300 ns,  120 ns]
  tf:      [300 ns,   300 ns,  120 ns]
  # Derived: a low phase is stretched once it leaves no room for tHIGH at the full rate.
  stretch: [6 us,     1.9 us,  0.74 us]

states:
  busy:     {set: START, clear: STOP}
  transfer: {count: START}
  byte:     {count: BYTE, clear: START}               # the address is byte 0
  bit:      {count: fall SCL, clear: [START, BYTE]}   # the acknowledge is bit 9
  address:  {shift: {edge: rise SCL, when: [byte = 0, bit < 8]}, from: SDA, clear: START}
  writing:  {set: {edge: DIRECTION, unless: SDA}, clear: [START, STOP]}
  reading:  {set: {edge: DIRECTION, when: SDA}, clear: [START, STOP]}
  # Data that moves as the clock falls may reach the middle first, and is no start or stop.
  falling:   {set: fall SCL@70%, clear: [rise SCL@30%, rise SCL@70%]}
  clocked:   {set: BYTE}
  scl-moved: {set: change SCL}
  sda-moved: {set: change SDA}
  scl-held:  {set: {edge: fall SCL, delay: $timeout, cancel: rise SCL}, clear: rise SCL}
  sda-held:  {set: {edge: fall SDA, delay: $timeout, cancel: rise SDA}, clear: rise SDA}

events:
  START:     {edge: fall SDA, when: SCL, unless: [rise SCL, falling]}
  STOP:      {edge: rise SDA, when: SCL, unless: [rise SCL, falling]}
  BYTE:      {edge: fall SCL, when: bit = 9}
  DIRECTION: {edge: rise SCL, when: [busy, byte = 0, bit = 8]}
  # After a byte, these two edges together are a late first bit, or a stop without setup.
  TOGETHER:  {edge: rise SDA, when: [rise SCL, busy, bit = 1, byte > 0]}
  # The standard's times begin and end at 30 and 70 %. On logic, these are START and STOP.
  START@70%: {edge: fall SDA@70%, when: SCL@70%, unless: rise SCL@70%}
  START@30%: {edge: fall SDA@30%, when: SCL@70%, unless: rise SCL@70%}
  STOP@30%:  {edge: rise SDA@30%, when: SCL@70%, unless: rise SCL@70%}
  STOP@70%:  {edge: rise SDA@70%, when: SCL@70%, unless: rise SCL@70%}

position:
  - transfer
  - {state: address, name: write to 0x, when: writing}
  - {state: address, name: read from 0x, when: reading}
  - {state: byte, when: busy}
  - {state: bit, when: busy}

checks:
  - {id: clock-rate,  check: frequency, edge: rise SCL@30%, cycles: 1,      hertz: {most: $fSCL},    summary: "fSCL, the clock's rate"}
  - {id: low-time,    check: interval, from: fall SCL@30%, to: rise SCL@30%, time: {least: $tLOW},    summary: "tLOW, the clock's low phase"}
  - {id: high-time,   check: interval, from: rise SCL@70%, to: fall SCL@70%, time: {least: $tHIGH},   summary: "tHIGH, the clock's high phase"}
  - {id: start-hold,  check: interval, from: START@30%, to: {edge: fall SCL@70%, when: bit = 0}, time: {least: $tHD-STA}, summary: "tHD;STA, hold after a start", cancel: STOP}
  - {id: start-setup, check: interval, from: rise SCL@70%, to: START@70%,    time: {least: $tSU-STA}, summary: "tSU;STA, setup of a repeated start", until: START, cancel: [fall SCL, STOP]}
  - {id: stop-setup,  check: interval, from: rise SCL@70%, to: STOP@30%,     time: {least: $tSU-STO}, summary: "tSU;STO, setup of a stop", until: STOP, cancel: fall SCL}
  - {id: bus-free,    check: interval, from: STOP@70%,     to: START@70%,    time: {least: $tBUF},    summary: "tBUF, from a stop to a start"}
  - id: data-setup
    check: interval
    from: &data {edge: &settles [rise SDA@70%, fall SDA@30%], unless: [START@30%, STOP@70%, TOGETHER]}
    to: rise SCL@30%
    time: {least: $tSU-DAT}
    summary: tSU;DAT, setup of data
  - id: data-valid
    check: interval
    from: fall SCL@30%
    to: *data
    until: rise SCL
    cancel: {edge: fall SCL@30%, delay: $stretch, cancel: rise SCL@30%}
    time: {most: $tVD-DAT}
    summary: tVD;DAT, from the clock's fall to valid data, unless the clock is stretched
  - id: data-hold
    check: interval
    from: fall SCL@30%
    to: &leaves [rise SDA@30%, fall SDA@70%]
    cancel: rise SCL@30%
    time: {least: 0 s}
    only: volts
    summary: tHD;DAT, data stays until the clock is below 30 %

  # Slow edges may overlap, so that a time ends before it begins.
  - id: data-hold
    check: interval
    from: {edge: *leaves, when: SCL@30%}
    to: fall SCL@30%
    until: fall SCL@30%
    cancel: [rise SCL@70%, START@30%, STOP@70%]
    time: {most: 0 s}
    only: volts
    message: SDA began to move {} before SCL was low
  - id: data-setup
    check: interval
    from: rise SCL@30%
    to: {edge: {edge: *settles, when: SCL@30%}, delay: $tSU-DAT}
    until: fall SCL@70%
    cancel: [START, STOP]
    time: {most: 0 s}
    only: volts
    message: SDA settled {} too late, when SCL had begun to rise
  - {id: start-hold,  check: interval, from: START,    to: fall SCL, cancel: [START@30%, STOP],           time: {least: $tHD-STA}, only: volts}
  - {id: start-setup, check: interval, from: rise SCL, to: START,    cancel: [START@70%, fall SCL, STOP], time: {least: $tSU-STA}, only: volts}
  - {id: stop-setup,  check: interval, from: rise SCL, to: STOP,     cancel: [STOP@30%, fall SCL],        time: {least: $tSU-STO}, only: volts}
  - {id: bus-free,    check: interval, from: STOP,     to: START,    cancel: STOP@70%,                    time: {least: $tBUF},    only: volts}

  # What follows TOGETHER tells which it was. Assumed: 50 us without a clock is an idle bus.
  - id: data-setup
    check: interval
    from: &sda {edge: rise SDA, when: TOGETHER}
    to: &scl {edge: rise SCL, when: TOGETHER}
    until: &clocked {edge: fall SCL, when: bit = 1}
    cancel: START
    time: {least: $tSU-DAT}
  - id: stop-setup
    check: interval
    from: *scl
    to: *sda
    until: [START, {edge: TOGETHER, delay: 50 us, cancel: fall SCL}]
    cancel: *clocked
    time: {least: $tSU-STO}

  - {id: rise-time, check: interval, from: rise SCL@30%, to: rise SCL@70%, cancel: fall SCL@30%, time: {most: $tr}, only: volts, summary: "tr, from 30 to 70 %"}
  - {id: rise-time, check: interval, from: rise SDA@30%, to: rise SDA@70%, until: rise SDA@70%,  time: {most: $tr}, only: volts}
  - {id: fall-time, check: interval, from: fall SCL@70%, to: fall SCL@30%, cancel: rise SCL@70%, time: {most: $tf}, only: volts, summary: "tf, from 70 to 30 %"}
  - {id: fall-time, check: interval, from: fall SDA@70%, to: fall SDA@30%, until: fall SDA@30%,  time: {most: $tf}, only: volts}

  - id: framing
    check: count
    start: START
    reference: [START, STOP]
    counted: {edge: fall SCL, when: bit > 0}
    edges: {least: 9, multiple: 9}
    may-stop: yes
    source: NXP UM10204, 3.1.5
    message: a transfer ended after {} bits
    summary: a transfer is whole bytes, each of 8 known bits and an acknowledge
  - id: framing
    check: level
    reference: {edge: rise SCL, unless: [SDA = 0, SDA = 1]}
    signal: SDA
    level: high
    message: SDA was X when SCL rose

  - {id: stuck, check: final, signal: sda-moved, level: high, when: clocked, origin: derived, source: "NXP UM10204, 3.1.1", message: "SDA never moved, though SCL ran", summary: both lines of a busy bus move}
  - {id: stuck, check: final, signal: scl-moved, level: high, when: sda-moved, unless: busy, message: "SCL never moved, though SDA did"}

  # I2C lets a stretch last for any time, so only one that never ends is reported.
  - {id: held-low, check: final, signal: scl-held, level: low, when: scl-moved, origin: assumed, source: SMBus's timeout, message: SCL fell and never rose again, summary: no line has been low for $timeout at the end}
  - {id: held-low, check: final, signal: sda-held, level: low, when: scl-moved, origin: assumed, message: SDA fell and never rose again}
