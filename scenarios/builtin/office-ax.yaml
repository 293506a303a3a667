# An office within the 802.11ax standard: one AP of 8 antennas, TGax model D, and mixed traffic.
radio: {profile: ax}
channel: {model: tgax-d, room: [20m, 20m, 3m]}
ap: {heads: [[10m, 10m, 2.9m]], antennas_per_head: 8}
stations: {count: 32, speed: 0.089km/h}   # TGax's speed of the surroundings
mac:
  uplink: ofdma
  txop_limit: 2528us             # the standard's default for best effort
traffic:
  - {name: streaming, model: video, stations: 0-15}
  - {name: calls, model: video-call, stations: 16-23}
  - {name: phones, model: voip, stations: 24-27}
  - {name: browsing, model: web, think_time: 5s}
  - {name: files, model: tcp, stations: 28-31, file_size: 5MB, think_time: 500ms}
