# 24 people in a meeting: video calls with voice, some browsing, and two downloads.
channel: {room: [12m, 8m, 2.8m], material: plasterboard}
ap: {heads: 2}
stations: {count: 24}
mac:
  uplink: ofdma                  # or 24 cameras would contend with the AP
  txop_limit: 3ms                # keeps the downloads from holding up the voice
traffic:
  - {name: camera, model: video-call}
  - {name: voice, model: voip}
  - {name: browsing, model: web, stations: 0-11, think_time: 3s}
  - {name: download, model: tcp, stations: 22-23, file_size: 20MB, think_time: 1s}
