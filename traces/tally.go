package traces

import (
	"slices"
	"time"

	"github.com/axsim/axsim/internal/output/stats"
	"github.com/axsim/axsim/records"
)

// packetTally counts a set of packets.
type packetTally struct {
	fates     Packets // over the whole run
	transport bool    // as in FlowSetting

	// These cover the measured time.
	offeredBytes, deliveredBytes int64
	dropped                      int64
	transportBytes               int64 // of the merged parts; see overTransport
	delays                       stats.Histogram
	jitter                       jitterTally

	saturated bool // the packets of a saturated flow are among them
}

// countFates counts some packets of one fate, which have so many bytes in all.
func (t *packetTally) countFates(fate records.Fate, packets, bytes int64, period period) {
	t.fates.Offered += packets
	if period.createdInTime {
		t.offeredBytes += bytes
	}
	switch fate {
	case records.Delivered:
		t.fates.Delivered += packets
	case records.Pending:
		t.fates.Pending += packets
	default:
		t.fates.Dropped += packets
		if period.finishedInTime {
			t.dropped += packets
		}
	}
}

func (t *packetTally) merge(other *packetTally) {
	t.fates.Offered += other.fates.Offered
	t.fates.Delivered += other.fates.Delivered
	t.fates.Dropped += other.fates.Dropped
	t.fates.Pending += other.fates.Pending
	t.offeredBytes += other.offeredBytes
	t.deliveredBytes += other.deliveredBytes
	t.dropped += other.dropped
	t.transportBytes += other.overTransport()
	t.delays.Merge(&other.delays)
	t.jitter.merge(&other.jitter)
	t.saturated = t.saturated || other.saturated
}

// overTransport returns the delivered bytes of transport protocols, whose payload the applications count.
func (t *packetTally) overTransport() int64 {
	if t.transport {
		return t.deliveredBytes
	}
	return t.transportBytes
}

// traffic returns the figures that packets alone give.
func (t *packetTally) traffic(span time.Duration) Traffic {
	noDelay := Delay{Mean: none, P50: none, P95: none, P99: none}
	return Traffic{
		Offered:       Figure(stats.Mbps(t.offeredBytes, span)),
		Goodput:       Figure(stats.Mbps(t.deliveredBytes, span)),
		Application:   Figure(stats.Mbps(t.deliveredBytes-t.overTransport(), span)),
		Jain:          none,
		StationP5:     none,
		MPDUErrorRate: none,
		Delay: Delay{
			Mean: Figure(t.delays.MeanMs()),
			P50:  Figure(t.delays.QuantileMs(0.5)),
			P95:  Figure(t.delays.QuantileMs(0.95)),
			P99:  Figure(t.delays.QuantileMs(0.99)),
		},
		Packets:    t.fates,
		Frames:     Frames{InBudget: none, Delay: noDelay},
		Transfers:  Transfers{Time: noDelay},
		Saturated:  t.saturated,
		DelayOmits: ratio(t.dropped, t.dropped+t.delays.Count()),
	}
}

// delaySeries holds the delays of one or more packets in a row.
type delaySeries struct {
	each    []time.Duration
	sum     time.Duration
	changes time.Duration // the sum of how much each differs from the one before
}

// longestSeries keeps those sums far from overflow.
const longestSeries = 1024

func (d *delaySeries) set(created, finished []time.Duration) {
	each := slices.Grow(d.each[:0], len(created))[:len(created)]
	finished = finished[:len(created)]
	last := finished[0] - created[0]
	var sum, changes time.Duration
	for i := range each {
		delay := finished[i] - created[i]
		each[i] = delay
		sum += delay
		changes += max(delay-last, last-delay)
		last = delay
	}
	*d = delaySeries{each: each, sum: sum, changes: changes}
}

// jitterTally adds up how much the delay changes from one delivered packet to the next, which is the IP packet delay
// variation of RFC 3393 without its sign. It must see the packets of one flow and station, in order.
type jitterTally struct {
	started   bool
	lastDelay time.Duration
	changes   int64
	sum       float64 // in ns
}

func (t *jitterTally) count(delays *delaySeries) {
	last := len(delays.each) - 1
	t.changes += int64(last)
	t.sum += float64(delays.changes)
	if t.started {
		t.changes++
		t.sum += float64((delays.each[0] - t.lastDelay).Abs())
	}
	t.started = true
	t.lastDelay = delays.each[last]
}

func (t *jitterTally) merge(other *jitterTally) {
	t.changes += other.changes
	t.sum += other.sum
}

func (t *jitterTally) meanMs() Figure { return Figure(t.sum / float64(t.changes) / 1e6) }

// group adds up the packets of several stations, and also keeps each station's apart.
type group struct {
	total     packetTally
	byStation []*packetTally // nil for a station that is not in the group
	stations  int
}

func (g *group) add(station int, part *packetTally) {
	g.total.merge(part)
	earlier := g.byStation[station]
	if earlier == nil { // most stations have one part, which then needs no copy
		g.byStation[station] = part
		g.stations++
		return
	}
	both := new(packetTally)
	both.merge(earlier)
	both.merge(part)
	g.byStation[station] = both
}

func (g *group) traffic(span time.Duration) Traffic {
	traffic := g.total.traffic(span)
	traffic.Jain = g.jain()
	traffic.StationP5 = Figure(stats.Percentile(g.goodputs(span), 5))
	return traffic
}

// goodputs returns those of the group's stations, in Mb/s and in rising order.
func (g *group) goodputs(span time.Duration) (goodputs []float64) {
	for _, station := range g.byStation {
		if station != nil {
			goodputs = append(goodputs, stats.Mbps(station.deliveredBytes, span))
		}
	}
	slices.Sort(goodputs)
	return goodputs
}

// jain returns Jain's fairness index, (Σx)² / (n Σx²), of the bytes x that each of the n stations had delivered.
func (g *group) jain() Figure {
	squares := 0.0
	for _, station := range g.byStation {
		if station != nil {
			bytes := float64(station.deliveredBytes)
			squares += bytes * bytes
		}
	}
	sum := float64(g.total.deliveredBytes)
	return Figure(sum * sum / (float64(g.stations) * squares))
}

// mpduTally counts the data MPDUs that were sent in the measured time.
type mpduTally struct {
	sent, lost        int64
	mcsSum, streamSum int64 // over the MPDUs
}

func (t *mpduTally) count(user *records.User) {
	t.sent += int64(user.MPDUs)
	t.lost += int64(user.Lost)
	t.mcsSum += int64(user.MPDUs * user.MCS)
	t.streamSum += int64(user.MPDUs * max(user.Streams, 1))
}

func (t *mpduTally) merge(other *mpduTally) {
	t.sent += other.sent
	t.lost += other.lost
	t.mcsSum += other.mcsSum
	t.streamSum += other.streamSum
}

func (t *mpduTally) errorRate() Figure { return ratio(t.lost, t.sent) }

func (t *mpduTally) meanMCS() Figure { return ratio(t.mcsSum, t.sent) }

func (t *mpduTally) meanStreams() Figure { return ratio(t.streamSum, t.sent) }
