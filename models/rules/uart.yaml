name: uart
description: Asynchronous serial frames on one line that rests high
origin: derived
source: $frame at $baud baud
infer: uart

pins:
  RX: the line

vars:
  baud:      {value: 115200, about: bits in a second}
  frame:     {value: 8n1, parts: [data-bits, parity, stop-bits], about: "data bits, parity and stop bits"}
  tolerance: {value: 2 %, about: how far the rate may be off}
  ready:     {value: 1 fs, about: no frame starts sooner after the capture does}
  sure-bits: {value: 9, about: later data bits may be stop bits or idle time}

variants:
  - data-bits: [5, 6, 7, 8, 9]
  - parity:     [n,  e,   o]
    has-parity: [no, yes, yes]
    odd:        [0,  0,   1]
    to-stop:    [1,  2,   2]      # bits after the last of the data
  - stop-bits: [1,  1.5,  2]
    long-stop: [no, yes,  yes]
    to-last:   [1,  0.75, 1]      # bits from the middle of the first stop bit to that of the rest
  - sure-bits: [5,   6,   7,   8,   9]
    in-doubt:  [yes, yes, yes, yes, no]

units: {bit: $baud}

states:
  listening: {set: [{delay: $ready}, STOP, FALSE-START], clear: START}
  frame:     {count: START}
  bit:       {count: [TRUE-START, DATA], clear: START}
  ones:      {count: {edge: [DATA, PARITY], when: RX}, clear: START, modulus: 2}

# As in a receiver, each bit is read at its middle.
events:
  START:       {edge: fall RX, when: listening}
  START-BIT:   {edge: START, delay: 0.5 bits}
  FALSE-START: {edge: START-BIT, when: RX}
  TRUE-START:  {edge: START-BIT, unless: RX}
  DATA:        {edge: TRUE-START, delay: 1 bit, times: $data-bits}
  LAST:        {edge: TRUE-START, delay: $data-bits bits}
  PARITY:      {edge: LAST, delay: 1 bit}
  STOP:        {edge: LAST, delay: $to-stop bits}

position: [frame, bit]

checks:
  - {id: framing, check: level, reference: START-BIT, signal: RX, level: low,  message: a start bit ended before its middle, summary: a frame has a low start bit and a high stop bit}
  - {id: framing, check: level, reference: STOP,      signal: RX, level: high, message: the stop bit was low}
  - {id: framing, check: level, reference: {edge: STOP, when: RX}, delay: $to-last bits, signal: RX, level: high, message: the stop bits ended early, only: $long-stop}
  - {id: framing, check: level, reference: {edge: DATA, unless: [RX = 0, RX = 1]}, signal: RX, level: high, message: a data bit was X or Z}
  - {id: parity,  check: level, reference: PARITY, signal: ones, level: $odd, message: the parity bit was wrong, summary: the parity bit agrees with the data, only: $has-parity}
  - id: ambiguous
    check: level
    reference: {edge: DATA, when: bit > $sure-bits}
    signal: RX
    level: high
    only: $in-doubt
    severity: warning
    origin: assumed
    message: a bit that is nearly always high was low
    effect: If frames have $sure-bits data bits, this is a bad stop bit. Setting the frame settles it.
    summary: the verdict does not hang on the frame that was assumed
  - {id: glitch,  check: width, edge: change RX, time: {least: 0.5 bits}, summary: no pulse is so short that a receiver could miss it}
  - id: stop-width
    check: interval
    from: rise RX
    to: {edge: fall RX, when: START}
    cancel: fall RX
    threshold: 0.5 bits
    time: {least: 0.75 bits}
    origin: assumed
    effect: A receiver that is a little slow misses the next start bit.
    summary: a stop bit is not cut short
  - id: rate
    check: bitrate
    signal: RX
    from: START
    until: STOP
    bit: 1 bit
    tolerance: $tolerance
    least-bits: 5
    measure: baud
    source: the usual share of one end in the 5 % that a receiver allows
    summary: the rate over each frame
