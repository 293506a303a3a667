"""One MU-MIMO group on the whole band: the heaviest stations whose channels are nearly orthogonal."""

import numpy as np

from axsim import Plan, Snapshot, serve

ALPHA = 0.3


def schedule(s: Snapshot) -> Plan:
    stations = s.ready[np.argsort(-s.weight, kind="stable")]
    if not s.sounded[stations[0]]:
        return Plan({0: [stations[0]]})
    stations = stations[s.sounded[stations]]
    h = s.channel[stations, ::16].transpose(1, 0, 2)  # a few tones: [tone, station, antenna]
    h = h / np.linalg.norm(h, axis=2, keepdims=True)
    correlation = np.abs(h @ h.conj().transpose(0, 2, 1)).mean(axis=0)
    group: list[int] = []
    for i in range(len(stations)):
        if len(group) < min(s.setup.antennas, s.setup.max_users) and (correlation[i, group] <= ALPHA).all():
            group.append(i)
    return Plan({0: stations[group].tolist()}, trim=True)


if __name__ == "__main__":
    serve(schedule)
