# 16 people sit and 16 walk, whose reports are stale within milliseconds.
duration: 2s
stations:
  groups:
    - {count: 16, speed: 0.1km/h, area: [[6m, 5m], [17m, 13m]]}   # stations 0 to 15
    - {count: 16, speed: 4km/h}                                   # 16 to 31, anywhere
mac:
  sounding: {interval: 20ms}
traffic:
  - {name: seated, stations: 0-15, rate: 20Mbps}
  - {name: walking, stations: 16-31, rate: 10Mbps}
