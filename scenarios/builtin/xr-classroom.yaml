# 24 headsets, each with 30 Mb/s of video that must arrive within 10 ms, and poses going up.
duration: 3s
channel: {room: [10m, 8m, 2.8m]}
stations: {count: 24, speed: 0.5km/h}   # seated, but turning their heads
mac:
  uplink: ofdma
  bsrp_interval: 4ms             # as often as a pose comes
  edca: {vi: {cw_max: 255}}      # 24 stations would collide without end in the usual window of 15
  sounding: {interval: 10ms}
scheduler: {objective: delay}
traffic:
  - {name: headset, model: xr}
