package mac

import (
	"time"

	"github.com/axsim/axsim/internal/sim"
	"github.com/axsim/axsim/records"
)

// downlink is the AP's sender for one access category.
type downlink struct {
	net    *Network
	ac     records.AccessCategory
	edca   EDCA
	queues []*queue
}

func (d *downlink) readyAt(now time.Duration) time.Duration {
	earliest := sim.Never
	for _, q := range d.queues {
		if q.catchUp(now); q.window.skipped {
			return 0
		}
		if q.length() > 0 {
			return q.oldest().created
		}
		earliest = min(earliest, q.nextArrival)
	}
	return earliest
}

// outcome is how an exchange went.
type outcome uint8

const (
	skipped outcome = iota // there was nothing to send, or no time for it
	succeeded
	failed
)

// transmit runs a TXOP. The standard lets requests and sounding share even a TXOP of limit 0 with
// the one data exchange.
//
//	[block-ack requests]  [sounding]  data, ack  [data, ack] ...  [CF-End]
func (d *downlink) transmit(t *txop) bool {
	n := d.net
	deadline := t.start + longestNAV
	if n.config.TXOPLimit > 0 {
		deadline = t.start + n.config.TXOPLimit
	}
	for t.gap() {
		for _, q := range d.queues {
			q.catchUp(t.now)
		}
		result := d.requestBlockAcks(t, deadline)
		if result == skipped && n.sounder != nil {
			result = n.sounder.sound(t, d.queues, deadline)
		}
		if result == skipped {
			if result = d.sendData(t, deadline); result == succeeded && n.config.TXOPLimit == 0 {
				return true
			}
		}
		if result == failed {
			return false
		}
		if result == skipped {
			break
		}
	}
	end := control{records.CFEnd, records.Down, records.None, cfEndBytes, basicRate}
	if n.config.TXOPLimit > 0 && !t.fresh() && t.now+end.airtime() <= deadline {
		t.send(end, records.ForControl)
	}
	return true
}

// sendData runs one data exchange.
//
//	AP        HE SU: A-MPDU  |      |               AP        HE MU: A-MPDUs, each with a MU-BAR |      |
//	station                  | SIFS | (block) ack   stations                                     | SIFS | HE TB: block acks
func (d *downlink) sendData(t *txop, deadline time.Duration) outcome {
	n, b := d.net, &d.net.burst
	if !d.schedule(t, deadline) || !b.build(d, t, deadline) {
		return skipped
	}
	if n.sounder != nil {
		n.sounder.dataSent = true
	}
	if !b.transmit(t) {
		return failed
	}
	return b.acknowledge(t)
}
