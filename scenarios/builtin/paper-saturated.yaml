# The ProxySelect paper's setting in a real MAC: 160 MHz, full queues, and the sum rate as objective.
duration: 2s
radio: {bandwidth: 160MHz, carrier: 5.8GHz}
channel: {material: wood}        # the paper names none
stations: {count: 48, speed: 0}  # its channel is still
scheduler: {objective: sum-rate} # which starves the weak stations
traffic:
  - {model: saturated}
