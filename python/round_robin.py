"""The built-in round-robin, in Python: equal RUs for the stations that have had least airtime."""

import itertools

import numpy as np

from axsim import Plan, Snapshot, serve


def schedule(s: Snapshot) -> Plan:
    order = np.argsort(s.airtime_ns, kind="stable")
    symbols = s.max_duration_ns // s.setup.symbol_ns
    chosen = [0]
    for _, size in itertools.groupby(enumerate(s.setup.rus), lambda entry: entry[1].tones):
        rus = [index for index, _ in size]
        first = order[:len(rus)]
        room = symbols * s.setup.rus[rus[0]].data_tones * s.bits[first]
        if len(rus) > min(len(order), s.setup.max_users) or (8 * s.head[first] > room).any():
            break
        chosen = rus
    return Plan({ru: [station] for ru, station in zip(chosen, s.ready[order])}, always_mu=True)


if __name__ == "__main__":
    serve(schedule, uses_channel=False)
