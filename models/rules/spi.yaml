name: spi
description: SPI in any mode. It has no standard limits, so a time without one is only measured
origin: user
infer: spi

pins:
  SCK: the clock
  CS: {about: chip select, absent: 0}
  MOSI: {about: data to the device, optional: yes}
  MISO: {about: data from the device, optional: yes}

vars:
  bits:       {value: 8, about: in a word}
  clock-rate: {value: none, about: the most}
  high-time:  {value: none, about: the least for SCK}
  low-time:   {value: none, about: the least for SCK}
  setup:      {value: none, about: the least from a change of data to the edge that samples it}
  hold:       {value: none, about: the least from that edge to a change of data}
  cs-setup:   {value: none, about: the least from selection to the first edge of SCK}
  cs-hold:    {value: none, about: the least from the last edge of SCK to release}
  cs-idle:    {value: none, about: the least from release to selection}
  glitch:     {value: none, about: a shorter pulse of SCK or CS is a glitch}

variants:
  - mode:     [0,    1,    2,    3]
    idle:     [0,    0,    1,    1]
    sampling: [rise, fall, fall, rise]
  - cs-active: [low,  high]
    select:    [fall, rise]
    release:   [rise, fall]
    active:    [0,    1]

states:
  transfer: {count: SELECT}
  word:     {count: [SELECT, WORD], clear: SELECT}
  bit:      {count: [SELECT, SAMPLE], clear: [SELECT, WORD]}
  selected: {set: SELECT, clear: RELEASE}
  clocked:  {set: change SCK}
  unknown:  {set: {edge: SAMPLE, unless: [MOSI = 0, MOSI = 1]}, clear: SAMPLE}

events:
  SELECT:  $select CS
  RELEASE: $release CS
  SAMPLE:  {edge: $sampling SCK, when: CS = $active}
  WORD:    {edge: SAMPLE, when: bit = $bits}

position: [{state: transfer, when: selected}, {state: word, when: selected}, {state: bit, when: selected}]

checks:
  - {id: clock-rate, check: frequency, edge: SAMPLE, cycles: 1, hertz: {most: $clock-rate}, summary: the clock's rate}
  - {id: high-time,  check: interval, from: &rise {edge: rise SCK, when: CS = $active}, to: fall SCK, cancel: RELEASE, time: {least: $high-time}, summary: the clock's high phase}
  - {id: low-time,   check: interval, from: &fall {edge: fall SCK, when: CS = $active}, to: rise SCK, cancel: RELEASE, time: {least: $low-time},  summary: the clock's low phase}
  - {id: setup,      check: interval, from: &data [change MOSI, change MISO], to: &sample {edge: $sampling SCK, when: SAMPLE}, time: {least: $setup}, summary: setup of data}
  - {id: hold,       check: interval, from: *sample, to: *data, cancel: RELEASE,                    time: {least: $hold},     summary: hold of data}
  - {id: cs-setup,   check: interval, from: $select CS, to: change SCK, cancel: RELEASE,            time: {least: $cs-setup}, summary: from selection to the first clock}
  - {id: cs-hold,    check: interval, from: {edge: change SCK, when: selected}, to: $release CS,    time: {least: $cs-hold},  summary: from the last clock to release}
  - {id: cs-idle,    check: interval, from: $release CS, to: $select CS,                            time: {least: $cs-idle},  summary: from release to selection}

  - id: framing
    check: count
    start: SELECT
    reference: RELEASE
    counted: $sampling SCK
    edges: {multiple: $bits}
    may-stop: yes
    origin: derived
    message: a transfer had {} bits
    summary: a transfer is whole words of $bits bits
  - id: clock-idle
    check: level
    reference: {edge: change CS, unless: change SCK}
    signal: SCK
    level: $idle
    origin: derived
    source: mode $mode
    summary: SCK rests at $idle whenever CS changes
  - id: sampling
    check: interval
    from: change MOSI
    to: *sample
    time: {least: 1 fs}
    origin: derived
    source: mode $mode
    message: MOSI changed at the very edge of SCK that samples it
    summary: MOSI is steady at each $sampling of SCK
  - {id: stuck,  check: final, signal: clocked, level: high, when: transfer > 0, origin: derived, message: "SCK never moved, though CS did", summary: the clock of a busy bus moves}
  - {id: known,  check: level, reference: SAMPLE, signal: unknown, level: low, origin: assumed, message: MOSI was X or Z when it was sampled, summary: MOSI is 0 or 1 at each sample}
  - {id: glitch, check: width, edge: change SCK, when: CS = $active, time: {least: $glitch}, origin: assumed, summary: no pulse is far shorter than the clock's phases}
  - {id: glitch, check: width, edge: change CS, time: {least: $glitch}, origin: assumed}
