format: 1
checks:
  - check: width
    id: bus.strobe
    summary: The strobe lasts 5 µs
    severity: warning
    source: the bus specification
    effect: The latch misses it.
    edge: rise A
    time: {least: 5 us}
severities: {"bus.*": error}
waive:
  - {rule: bus.strobe, signal: A, to: 100ns, reason: power-up}
expect:
  - {rule: bus.strobe, from: 101ns, to: 300ns, count: 2}
stop-after: 3
