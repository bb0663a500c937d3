name: ws2812b
description: The one-wire LEDs WS2812 and WS2812B
origin: datasheet
source: datasheet of the $revision
infer: ws2812b

pins:
  DIN: the data

vars:
  bits:  {value: 24, about: for each LED}
  pause: {value: 5 us, about: "assumed: a longer low was meant as a reset"}

variants:
  revision:  [ws2812b, ws2812b-2017, ws2812]
  T0H-least: [250 ns,  220 ns,       200 ns]
  T0H-most:  [550 ns,  380 ns,       500 ns]
  T0L-least: [700 ns,  580 ns,       650 ns]
  T0L-most:  [1000 ns, 1000 ns,      950 ns]
  T1H-least: [650 ns,  580 ns,       550 ns]
  T1H-most:  [950 ns,  1000 ns,      850 ns]
  T1L-least: [300 ns,  580 ns,       450 ns]
  T1L-most:  [600 ns,  1000 ns,      750 ns]
  reset:     [50 us,   280 us,       50 us]
  # Derived: halfway from the longest 0 to the shortest 1.
  split:     [600 ns,  480 ns,       525 ns]

states:
  frame: {count: FRAME}
  LED:   {count: [FRAME, NEXT], clear: FRAME}
  bit:   {count: rise DIN, clear: [FRAME, NEXT]}

events:
  # A capture that begins with a pause may have missed the rest of the reset.
  FRAME: [{edge: rise DIN, width: {least: $reset}}, {edge: rise DIN, width: {least: $pause}, when: bit = 0}]
  LATCH: {edge: fall DIN, delay: $reset, cancel: rise DIN}
  NEXT:  {edge: rise DIN, when: bit = $bits}

position: [frame, LED, bit]

checks:
  - {id: zero-high, check: interval, from: rise DIN, to: &zero {edge: fall DIN, width: {most: $split}}, cancel: fall DIN, pause: $pause, time: {least: $T0H-least, most: $T0H-most}, summary: "T0H, the high part of a 0"}
  - {id: one-high,  check: interval, from: rise DIN, to: fall DIN, threshold: $split,                     time: {least: $T1H-least, most: $T1H-most}, summary: "T1H, the high part of a 1"}
  - {id: zero-low,  check: interval, from: *zero,    to: rise DIN, pause: $pause,                         time: {least: $T0L-least, most: $T0L-most}, summary: "T0L, the low part of a 0"}
  - {id: one-low,   check: interval, from: {edge: fall DIN, unless: *zero, when: bit > 0}, to: rise DIN, pause: $pause, time: {least: $T1L-least, most: $T1L-most}, summary: "T1L, the low part of a 1"}
  - {id: reset,     check: interval, from: fall DIN, to: rise DIN, threshold: $pause,                     time: {least: $reset},                      summary: "RES, the low between frames", effect: The LEDs may or may not take it for the end of a frame.}
  - id: framing
    check: count
    start: FRAME
    reference: LATCH
    counted: rise DIN
    edges: {multiple: $bits}
    may-stop: yes
    message: a frame had {} bits
    summary: a frame has $bits bits for each LED
