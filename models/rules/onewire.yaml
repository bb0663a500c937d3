name: onewire
description: 1-Wire at standard speed
origin: datasheet
source: DS18B20 datasheet

pins:
  DQ: {about: the line, pull: up}

states:
  begun:   {set: [fall DQ, RESET]}
  # A capture that begins low may begin in a reset.
  waiting: {set: [RESET, &first {edge: rise DQ, unless: begun}], clear: [fall DQ, NOBODY, {edge: *first, delay: 60 us}]}
  reset:   {count: RESET}
  slot:    {count: SLOT, clear: RESET}
  # The latest eight bits. The first is highest here, so commands have their bits reversed.
  byte:    {shift: BIT, from: DQ, modulus: 256}
  skipped: {set: {edge: SLOT, when: [slot = 8, &skip-rom byte = 0x33]}, clear: RESET}
  # A search goes in threes of slots, and most functions may be followed by single ones, as in polling.
  in-bytes:
    set: RESET
    clear:
      - {edge: SLOT, when: slot = 8, unless: [*skip-rom, &match-rom byte = 0xaa, &read-rom byte = 0xcc]}
      - {edge: SLOT, when: [slot = 16, skipped], unless: [&write-scratchpad byte = 0x72, &read-scratchpad byte = 0x7d]}
      - {edge: SLOT, when: slot = 80, unless: [skipped, *write-scratchpad, *read-scratchpad]}

# Assumed: a low of 300 us was meant as a reset, and a fall within 240 us of it as presence.
events:
  RESET:    {edge: rise DQ, width: {least: 300 us}}
  NOBODY:   {edge: RESET, delay: 240 us, cancel: fall DQ}
  PRESENCE: {edge: fall DQ, when: [waiting, begun]}
  SLOT:     {edge: fall DQ, unless: waiting}
  BIT:      {edge: SLOT, delay: 30 us}

position: [reset, slot]

checks:
  - {id: reset-low,     check: interval, from: fall DQ,  to: {edge: rise DQ, when: RESET}, cancel: rise DQ, time: {least: 480 us}, summary: "tRSTL, the reset pulse"}
  - {id: reset-high,    check: interval, from: RESET,    to: SLOT,                      time: {least: 480 us},               summary: "tRSTH, from a reset to the first slot"}
  - {id: presence-wait, check: interval, from: RESET,    to: PRESENCE, cancel: NOBODY,  time: {least: 15 us, most: 60 us},   summary: "tPDHIGH, from a reset to the presence pulse"}
  - {id: presence-low,  check: interval, from: PRESENCE, to: rise DQ,                   time: {least: 60 us, most: 240 us},  summary: "tPDLOW, the presence pulse"}
  - {id: slot,          check: interval, from: SLOT,     to: SLOT,                      time: {least: 61 us},                summary: "tSLOT and tREC, from one slot to the next", origin: derived}
  - {id: recovery,      check: interval, from: rise DQ,  to: SLOT,                      time: {least: 1 us},                 summary: "tREC, between slots"}
  - {id: slot-low,      check: interval, from: SLOT,     to: rise DQ,  pause: 300 us,   time: {least: 1 us, most: 120 us},   summary: "the low part of any slot, written or read"}

  # A device holds a 0 for 15 to 60 us, so only the command after a reset is known to be written.
  - id: written-low
    check: interval
    from: {edge: fall DQ, when: [SLOT, reset > 0, slot < 8]}
    to: rise DQ
    time: [{most: 15 us}, {least: 60 us}]
    severity: warning
    summary: tLOW1 and tLOW0, a written 1 or 0 of the ROM command
  - id: framing
    check: count
    reference: RESET
    counted: {edge: rise DQ, when: [slot > 0, in-bytes], unless: RESET}
    edges: {multiple: 8}
    may-stop: yes
    severity: warning
    message: a transfer ended after {} bits
    summary: commands, ROM codes and the scratchpad are whole bytes
  - id: held-low
    check: interval
    from: fall DQ
    to: rise DQ
    time: {most: 960 us}
    severity: warning
    effect: A device on parasite power may restart.
    summary: any low
