package queue

import (
	"time"

	"github.com/axsim/axsim/internal/traffic"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/records"
)

// Ledger numbers the packets of all queues, and reports the fate of each.
type Ledger struct {
	Observer records.Observer
	Flows    []Flow

	packets int64
	windows blockack.Pool  // which all the queues share
	buffers blockack.Pool  // likewise, for reordering
	record  records.Packet // the one that the observer is given
}

// Flow says who must learn of a flow's packets.
type Flow struct {
	Index int          // in the records
	Sink  traffic.Sink // may be nil

	unsent int // its packets that have never been sent
}

// number returns the first of the IDs for so many new packets.
func (l *Ledger) number(packets int) int64 {
	l.packets += int64(packets)
	return l.packets - int64(packets)
}

// finishMPDU reports the fate of each packet of an MPDU.
func (q *Queue) finishMPDU(m *blockack.MPDU, fate records.Fate, at time.Duration) {
	record := &q.ledger.record
	packet := &m.MSDU
	for i := 0; ; i++ {
		flow := &q.ledger.Flows[packet.Flow]
		record.ID = packet.ID
		record.Station = q.Station
		record.Flow = flow.Index
		record.Bytes = int(packet.Bytes)
		record.Attempts = int(m.Attempts)
		record.Created = packet.Created
		record.FirstSent = m.FirstSent
		record.Finished = at
		record.Direction = q.Direction
		record.AC = q.AC
		record.Fate = fate
		q.ledger.Observer.Packet(record)
		if flow.Sink != nil {
			flow.Sink.Finish(packet.Tag, fate, at)
		}
		if i == len(m.More) {
			return
		}
		packet = &m.More[i]
	}
}

func (q *Queue) finishUnsent(packet *blockack.MSDU, fate records.Fate, at time.Duration) {
	q.finishMPDU(&blockack.MPDU{MSDU: *packet, FirstSent: records.None}, fate, at)
}
