package queue

import (
	"time"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/series"
	"github.com/axsim/axsim/internal/traffic"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/records"
)

// Ledger numbers the packets of all queues, and reports the fate of each.
type Ledger struct {
	Observer records.Observer
	Flows    []Flow

	packets int64
	windows blockack.Pool // which all the queues share
	buffers blockack.Pool // likewise, for reordering

	scratch struct {
		record            records.Packet // the one that the observer is given
		created, finished []time.Duration
	}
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

// finishTimes returns scratch memory for when each of so many packets meets its fate.
func (l *Ledger) finishTimes(packets int) []time.Duration {
	l.scratch.finished = vec.Resize(l.scratch.finished, packets)
	return l.scratch.finished
}

// describe returns the record of one of an MPDU's packets.
func (q *Queue) describe(packet *blockack.MSDU, m *blockack.MPDU, fate records.Fate, at time.Duration) *records.Packet {
	record := &q.ledger.scratch.record
	record.ID = packet.ID
	record.Station = q.Station
	record.Flow = q.ledger.Flows[packet.Flow].Index
	record.Bytes = int(packet.Bytes)
	record.Attempts = int(m.Attempts)
	record.Created = packet.Created
	record.FirstSent = m.FirstSent
	record.Finished = at
	record.Direction = q.Direction
	record.AC = q.AC
	record.Fate = fate
	return record
}

// finishMPDU reports the fate of each packet of an MPDU.
func (q *Queue) finishMPDU(m *blockack.MPDU, fate records.Fate, at time.Duration) {
	packet := &m.MSDU
	for i := 0; ; i++ {
		q.ledger.Observer.Packet(q.describe(packet, m, fate, at))
		sink := q.ledger.Flows[packet.Flow].Sink
		if sink != nil {
			sink.Finish(packet.Tag, fate, at)
		}
		if i == len(m.More) {
			return
		}
		packet = &m.More[i]
	}
}

// finishSeries reports the fate of the MPDUs of a series, each at its own time.
func (q *Queue) finishSeries(mpdus []blockack.MPDU, fate records.Fate, finished []time.Duration) {
	first := &mpdus[0]
	if len(mpdus) == 1 {
		q.finishMPDU(first, fate, finished[0])
		return
	}
	created := vec.Resize(q.ledger.scratch.created, len(mpdus))
	q.ledger.scratch.created = created
	for i := range mpdus {
		created[i] = mpdus[i].Created
	}
	q.finishAlike(first, fate, created, finished)
}

// finishAlike reports a series of packets without a sink.
func (q *Queue) finishAlike(first *blockack.MPDU, fate records.Fate, created, finished []time.Duration) {
	series.Report(q.ledger.Observer, q.describe(&first.MSDU, first, fate, finished[0]), created, finished)
}
