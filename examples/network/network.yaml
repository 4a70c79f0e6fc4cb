# Two routers joined by two cables, with a computer and three RMAP targets.
#
#   computer -- 1 [ near ] 3 ------ 1 [ far ] 3 -- camera
#      power -- 2 [      ] 4 ------ 2 [     ] 4 -- radar
format: 1
name: example-network
kind: network
scripts: [mission.cmd]

nodes:
  computer: partner
  near: router
  far:
    device: router
    clocks: {SYSCLK: 50.2 MHz, TXCLK: 99.7 MHz}
  power:
    device: rmap-target
    signals: {logical_address_i: 0x41, TXRATE: 3}
  camera:
    device: rmap-target
    clocks: {SYSCLK: 100.1 MHz}
    signals: {logical_address_i: 0x42, TXRATE: 1}
  radar:
    device: rmap-target
    clocks: {SYSCLK: 99.9 MHz}
    signals: {logical_address_i: 0x43, TXRATE: 1}

cables:
  - {ends: [computer, near.1], delay: 5 ns}
  - {ends: [power, near.2], delay: 10 ns}
  - {ends: [near.3, far.1], delay: 40 ns}
  - {ends: [near.4, far.2], delay: 55 ns}
  - {ends: [camera, far.3], delay: 15 ns}
  - {ends: [radar, far.4], delay: 20 ns}
