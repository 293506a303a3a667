package mac

import (
	"math"
	"time"

	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/mac/internal/holdoff"
	"github.com/axsim/axsim/mac/internal/interval"
	"github.com/axsim/axsim/mac/internal/ratecontrol"
	"github.com/axsim/axsim/phy"
	"github.com/axsim/axsim/records"
)

// peer is the AP's record of one station: what the AP has for it, and what the AP believes of it.
// It holds nothing that the AP could not have observed. The station's true state is in a [station].
type peer struct {
	index     int
	profile   *profile
	link      *ratecontrol.Link
	queues    [categories]*downlinkQueue // nil without a flow
	offered   *downlinkQueue             // the one that the scheduler was last told of
	described linkBasis                  // the link as it was then

	// The outer loops of rate control, for downlink data and for what the AP triggers.
	downlink, uplink ratecontrol.Offsets
	// outlasted says that the last plan gave the station a place on which its link would have aged too much.
	outlasted bool

	csi     channelState
	buffers bufferStatus
	sleep   *sleepRecord // nil for a station that never sleeps
}

func newPeers(profiles []profile, links []ratecontrol.Link) []peer {
	peers := make([]peer, len(links))
	for i := range peers {
		p := &peers[i]
		p.index = i
		p.profile = &profiles[i]
		p.link = &links[i]
		// The AP has no report for its triggers to go by, so they start with a margin for fades.
		p.uplink.Alone.DB = -ratecontrol.FadingMargin
		p.uplink.Shared.DB = -ratecontrol.FadingMargin
		p.csi.drift = interval.NewStation()
	}
	return peers
}

// channelState is what the AP knows of a station's channel from sounding.
type channelState struct {
	report     mimo.Report
	reports    int           // so far
	measuredAt time.Duration // the end of the NDP behind the report
	form       *reportForm   // in which the AP last asked for a report
	missing    uint8         // a bit for each segment of the next report that the AP still lacks
	lostReport bool          // the last report that it sent did not arrive whole
	arrived    arrivedReport
	retry      holdoff.Timer
	drift      interval.Station // for automatic intervals
}

// bufferStatus is what the AP knows of a station's queues.
type bufferStatus struct {
	reported    [categories]int // bytes
	sizes       [categories]frameSizes
	used        [categories]bool // it has reported on that queue
	heardAt     time.Duration    // its last report on all of them, or the last poll for one
	turns       [categories]uplinkTurn
	muEDCAUntil [categories]time.Duration // going by the acknowledgments that the AP has sent
	misses      int                       // Basic triggers in a row that brought nothing
}

// frameSizes is what the AP has seen of the subframes from one queue, in bytes. It is zero while the AP cannot tell.
type frameSizes struct {
	subframe int // the mean in the last A-MPDU
	packet   int // the same for each packet, of which an A-MSDU has several
	largest  int // of all subframes so far
}

// observe takes the sizes of the MPDUs in flight that the AP has received.
func (s *frameSizes) observe(o *blockack.Originator) {
	var bytes, subframes, packets int
	for _, seq := range o.InFlight() {
		if m := o.At(seq); m.Received {
			bytes += m.PaddedSize()
			subframes++
			packets += 1 + len(m.More)
			s.largest = max(s.largest, m.PaddedSize())
		}
	}
	if subframes > 0 {
		s.subframe = ceilDiv(bytes, subframes)
		s.packet = ceilDiv(bytes, packets)
	}
}

// waiting returns the highest access category with a backlog.
func (b *bufferStatus) waiting() (ac records.AccessCategory, some bool) {
	for ac := categories - 1; ac >= 0; ac-- {
		if b.reported[ac] > 0 {
			return records.AccessCategory(ac), true
		}
	}
	return 0, false
}

func (b *bufferStatus) backlogged() bool {
	_, some := b.waiting()
	return some
}

// downlinkQueue is one of the AP's queues, with what a scheduler is told of its past.
type downlinkQueue struct {
	txQueue
	peer *peer

	average    *movingAverage
	throughput float64 // in bit/s, at averagedAt
	averagedAt time.Duration
	airtime    time.Duration // times its share of the band
}

// movingAverage is the exponential decay of the queues' throughputs. They are mostly brought up to date together,
// so it remembers the last factor.
type movingAverage struct {
	span    time.Duration // the time constant
	seconds float64       // the same
	elapsed time.Duration
	decay   float64 // over that time
}

// newMovingAverage spans at least one longest PPDU per station, so that it still remembers a station's last
// turn when its next comes.
func newMovingAverage(stations int) *movingAverage {
	const shortest = 100 * time.Millisecond
	span := max(shortest, time.Duration(stations)*phy.MaxPPDU)
	return &movingAverage{span: span, seconds: span.Seconds(), decay: 1}
}

func (a *movingAverage) decayOver(elapsed time.Duration) float64 {
	if elapsed != a.elapsed {
		a.elapsed = elapsed
		a.decay = math.Exp(-float64(elapsed) / float64(a.span))
	}
	return a.decay
}

func (q *downlinkQueue) throughputAt(now time.Duration) float64 {
	if now != q.averagedAt {
		q.throughput *= q.average.decayOver(now - q.averagedAt)
		q.averagedAt = now
	}
	return q.throughput
}

// noteService counts the bytes sent, not those delivered. Otherwise a station out of reach would take all the air.
func (q *downlinkQueue) noteService(now time.Duration, bytes int, airtime time.Duration) {
	q.throughput = q.throughputAt(now) + 8*float64(bytes)/q.average.seconds
	q.airtime += airtime
	q.Served()
}
