package mac

import (
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/mac/internal/air"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/mac/internal/medium"
	"github.com/axsim/axsim/mac/internal/queue"
	"github.com/axsim/axsim/mac/internal/ratecontrol"
	"github.com/axsim/axsim/phy"
	"github.com/axsim/axsim/records"
)

// txQueue is a queue of the AP or of a station, with its link and its EDCA function.
// This file holds the steps that the exchanges of both directions share.
type txQueue struct {
	queue.Queue
	profile   *profile
	link      *ratecontrol.Link
	contender *medium.Contender
}

// fromSender returns a control frame from the queue's sender.
func (q *txQueue) fromSender(frame records.Frame, bytes, mbps int) control {
	return control{frame: frame, direction: q.Direction, station: q.Station, bytes: bytes, mbps: mbps}
}

// fromReceiver returns a control frame from the queue's receiver.
func (q *txQueue) fromReceiver(frame records.Frame, bytes, mbps int) control {
	return control{frame: frame, direction: records.Up - q.Direction, station: q.Station, bytes: bytes, mbps: mbps}
}

// acknowledgment returns the response to an A-MPDU: an Ack for a lone MPDU, and otherwise a block ack.
func (q *txQueue) acknowledgment(lone bool, mbps int) control {
	if lone {
		return q.fromReceiver(records.Ack, dot11.AckBytes, mbps)
	}
	c := q.fromReceiver(records.BlockAck, dot11.BlockAckBytes(q.Originator.Size()), mbps)
	c.content = q
	return c
}

// receiveAMPDU decides which of the MPDUs in flight arrive, in a PPDU that has just ended. The user's record gives
// the MCS, and gets the SINR and the counts. It returns the bytes that were lost.
func (t *txop) receiveAMPDU(q *txQueue, user *records.User, slices air.Slices, missed bool) (lostBytes int) {
	field := &t.field
	mcs := phy.MCS(user.MCS)
	symbolBits := phy.User{Tones: user.RUTones, MCS: mcs, Streams: user.Streams}.SymbolBits()
	t.stretches = t.stretches[:0]
	switch {
	case missed:
		t.stretches = append(t.stretches, queue.Stretch{ErrorRate: 1})
	case len(slices) == 0:
		t.stretches = append(t.stretches, queue.Stretch{})
	default:
		for _, s := range slices {
			t.stretches = append(t.stretches, queue.Stretch{End: s.End * symbolBits / 8, ErrorRate: mcs.ErrorRate(s.SINR)})
		}
	}
	reception := queue.Reception{
		Start:      field.Start,
		DataStart:  field.Start + field.Preamble,
		End:        t.Now(),
		Timing:     field.Timing,
		Length:     field.Length,
		SymbolBits: symbolBits,
		Stretches:  t.stretches,
	}
	t.ppdu.Preamble = field.Preamble
	user.SINR = slices.Summary()
	user.Filled = field.Timing.Symbol() * time.Duration(8*user.Bytes) / time.Duration(symbolBits)
	user.MPDUs = len(q.Originator.InFlight())
	if t.presence != nil {
		t.weighInterference(user, &reception)
	}
	user.Lost, lostBytes = q.Receive(&reception, t.air.Random(q.Station))
	return lostBytes
}

// resolve hands a reply to the queue. What is in flight at the end of the run stays pending.
func (t *txop) resolve(q *txQueue, reply blockack.Reply) blockack.Result {
	if t.RunEnded() {
		return blockack.Result{}
	}
	return q.Resolve(reply, t.Now())
}
