# 300 sensors on 20 MHz that send a short reading about eight times a second, and get a command now and then.
duration: 5s
warmup: 1s
radio: {profile: ax, bandwidth: 20MHz, station_power: 5dBm}
channel: {room: [40m, 30m, 4m]}
ap: {heads: 1}
stations: {count: 300, speed: 0}
mac:
  uplink: ofdma
  bsrp_interval: 0               # polling 300 silent sensors would waste the air
  uora: {rus: 4}                 # they take random-access RUs instead
  sounding: {interval: 1s}
traffic:
  - {name: readings, direction: up, rate: 8kbps, size: 120B}
  - {name: commands, rate: 200bps, size: 80B}
