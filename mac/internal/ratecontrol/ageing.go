package ratecontrol

import (
	"math"
	"time"

	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/phy"
)

// A receiver estimates the channel once, so in a moving channel 1/SINR grows by rate·t² during a PPDU. The sender
// learns that rate from where in its A-MPDUs the losses fall, and ends its data at the horizon: the time at which the
// MCS would begin to fail. A lower MCS has a later horizon, so the two are chosen together. The idea of reading motion
// from a block ack is that of MoFA (Byeon et al., CoNEXT 2014). The rules and constants are axsim's own.
const (
	// leastHeadroom is the least share of the noise that an MCS bears which is taken to be left for ageing.
	leastHeadroom = 0.2
	// horizonMargin keeps the horizon short of where the losses began.
	horizonMargin = 0.85
	// The trends of A-MPDUs, each less trendAllowance, must add up to trendEvidence before the sender believes in
	// ageing. That is Page's cumulative sum test. Losses at random pass it once in some thousand A-MPDUs.
	trendAllowance = 0.75
	trendEvidence  = 4
	// One trend is enough if more than this share was lost: too few MPDUs are left to add up to more.
	heavyLoss = 0.5
	// A rate comes by surprise if it is so many times the known one.
	surprise = 2
	// Losses near a known horizon raise the rate by at most mostJump, since a fade can cause them too.
	mostJump = 3
	// An A-MPDU tests the horizon if it lasts this share of it.
	testedShare = 0.6
	// The rate falls by probeStep after the first test that passes, twice that after the second, and so on.
	probeStep = 0.04
	// forgetting is the factor on the rates that an acknowledgment does not test.
	forgetting = 0.995
	// An A-MPDU that is lost whole shows no trend. The sender suspects ageing after wipeouts of those in a row, if
	// their first MPDU lasted at least suspectMPDU. It then probes as after suspectTests tests.
	wipeouts     = 2
	suspectMPDU  = 150 * time.Microsecond
	suspectTests = 8
	// So few MPDUs can all be lost to ageing, just past the horizon.
	fewMPDUs = 2
)

// ageing is what a sender has learned of how a link decays within a PPDU.
type ageing struct {
	rate      float64 // per s²; 0 if it has seen none
	evidence  float64
	passed    int  // tests of the horizon in a row
	wipeouts  int  // in a row
	surprised bool // the pilots have just shown a far higher rate
}

// noiseOf returns the 1/SINR that the sender expects of a choice before any ageing.
func noiseOf(c *Choice, offset *Offset) float64 { return phy.FromDB(-c.Predicted - offset.DB) }

// bearable returns by how much 1/SINR may grow from some noise before an MCS fails.
func (t *Table) bearable(mcs phy.MCS, noise float64) float64 {
	return max(t.mostNoise[mcs]-noise, leastHeadroom*t.mostNoise[mcs])
}

// ageingRate returns the rate of a way to send. No way ages more slowly than one stream alone.
func (o *Offsets) ageingRate(way Way) float64 { return max(o.Of(way).ageing.rate, o.Alone.ageing.rate) }

func (l *Link) bytesPerSecond(mcs phy.MCS, streams, tones int) float64 {
	return float64(phy.User{Tones: tones, MCS: mcs, Streams: streams}.SymbolBits()) / 8 / l.Symbol.Seconds()
}

// Losses is what a block ack says of an A-MPDU.
type Losses struct {
	blockack.Result
	Tones  int // of the RU
	PSDU   int // in bytes
	Timing phy.Timing
	// Stalled is the share of the next A-MPDU that the losses hold up. It counts in their place if it is more.
	Stalled float64
}

// Acknowledged learns the link's ageing from a block ack, and then moves the outer loops by the losses that ageing does
// not explain.
func (l *Link) Acknowledged(offsets *Offsets, way Way, c *Choice, losses *Losses) {
	share := max(losses.LostShare(), losses.Stalled)
	mayAge := (losses.Lost > 0 || offsets.ages) && losses.Timing.Midambles.Period == 0 && !l.ErrorFree
	if mayAge && !l.Excused() && l.learnAgeing(offsets, way, c, losses) {
		share = float64(losses.Trend.EarlyLost) / float64(max(losses.Trend.Early, 1))
	}
	if losses.Timing.Midambles.Period > 0 && losses.LostShare() > heavyLoss && !l.Excused() {
		l.dropToThreshold(offsets.Of(way), c)
	}
	l.learnShortened(offsets, way, c, share)
}

// dropToThreshold takes away the margin that a choice was thought to have. With midambles, ageing hits all MPDUs alike
// and so shows no trend. The outer loop's own steps would need a dozen PPDUs to use up the margin of a strong link.
func (l *Link) dropToThreshold(offset *Offset, c *Choice) {
	if margin := c.Predicted + offset.DB - l.requiredDB[c.MCS]; margin > 0 {
		offset.move(-margin)
	}
}

// learnShortened is LearnWay, but success at an MCS that ageing has lowered raises no offset above 0.
func (l *Link) learnShortened(offsets *Offsets, way Way, c *Choice, lostShare float64) {
	if c.lowered == 0 || lostShare > l.TargetErrorRate || offsets.Of(way).DB < 0 {
		l.LearnWay(offsets, way, c.MCS, lostShare)
	}
	if offsets.ages {
		l.review(offsets, way, c)
	}
}

// learnAgeing moves the rate of ageing, and reports whether the outer loop should be spared the later losses. That is
// so if they were heavy and unforeseen, or if ageing and not the outer loop had set the MCS.
func (l *Link) learnAgeing(offsets *Offsets, way Way, c *Choice, losses *Losses) (explains bool) {
	offset := offsets.Of(way)
	a := &offset.ageing
	seconds := float64(losses.PSDU) / l.bytesPerSecond(c.MCS, c.Streams, losses.Tones)
	mpdu := seconds / float64(max(losses.Sent, 1))
	bearable := l.bearable(c.MCS, noiseOf(c, offset))
	known := offsets.ageingRate(way)
	tested := seconds+mpdu >= testedShare*math.Sqrt(bearable/known)
	failsAfter := func(span float64) {
		span *= horizonMargin
		rate := bearable / (span * span)
		if tested {
			rate = min(rate, mostJump*max(known, bearable/(seconds*seconds)))
		}
		a.rate = max(a.rate, rate)
		a.evidence = 0
		a.passed = 0
		offsets.ages = true
	}
	if losses.Lost == losses.Sent {
		a.wipeouts++
		if c.lowered > 0 && losses.Sent <= fewMPDUs {
			failsAfter(mpdu)
			return a.wipeouts < wipeouts
		}
		if a.wipeouts >= wipeouts && mpdu >= suspectMPDU.Seconds() && !way.Shared {
			failsAfter(mpdu)
			a.passed = suspectTests
		}
		return false
	}
	a.wipeouts = 0
	if losses.Lost > 0 {
		a.evidence = max(a.evidence+losses.Trend.Score-trendAllowance, 0)
	}
	heavy := losses.LostShare() > heavyLoss
	switch {
	case losses.Trend.Score > trendAllowance && (tested || heavy || a.evidence >= trendEvidence):
		failsAfter(mpdu * (float64(losses.Trend.Early) + 0.5))
		// In a group, the reports may have aged too.
		return !way.Shared && (c.lowered > 0 || heavy && a.rate > surprise*known)
	case tested:
		a.passed++
		a.rate = known / (1 + probeStep*float64(a.passed))
		offsets.Alone.ageing.rate = min(offsets.Alone.ageing.rate, a.rate)
	}
	return false
}

// SawAgeing notes the rate of ageing that the pilots of a triggered PPDU have shown the AP. It is 0 where that was too
// slow to see.
func (l *Link) SawAgeing(offsets *Offsets, way Way, rate float64) {
	if rate < l.negligibleAgeing && !offsets.ages {
		return
	}
	a := &offsets.Of(way).ageing
	a.surprised = rate > surprise*max(a.rate, l.negligibleAgeing)
	if rate > 0 {
		a.rate = max(rate, (a.rate+rate)/2)
		offsets.ages = true
	} else {
		a.rate *= forgetting
	}
}

// Received is Acknowledged for an AP that has received a triggered PPDU, and seen its ageing.
func (l *Link) Received(offsets *Offsets, way Way, c *Choice, lostShare float64) {
	if offsets.ages && offsets.Of(way).ageing.surprised { // a shorter PPDU is the cure
		lostShare = min(lostShare, l.TargetErrorRate)
	}
	l.learnShortened(offsets, way, c, lostShare)
}

// Ages reports whether the link is known to age within a PPDU.
func (o *Offsets) Ages() bool { return o.ages }

// review lets the rates fade, and works out the span.
func (l *Link) review(offsets *Offsets, way Way, c *Choice) {
	offsets.ages = false
	fade := func(o *Offset) {
		o.ageing.rate *= forgetting
		if o.ageing.rate < l.negligibleAgeing {
			o.ageing.rate = 0
		}
		offsets.ages = offsets.ages || o.ageing.rate > 0
	}
	fade(&offsets.Alone)
	fade(&offsets.Shared)
	for i := range offsets.beamed {
		fade(&offsets.beamed[i])
		fade(&offsets.unbeamed[i])
	}

	offsets.span = 0
	if offsets.ageingRate(way) > 0 {
		full := &l.scratch
		*full = *c
		l.Shorten(full, offsets, way, Load{Tones: l.Band.Tones, Head: 1, Backlog: math.MaxInt32})
		// With no Room, the span is 0.
		seconds := float64(full.Room) / l.bytesPerSecond(max(c.MCS+c.lowered, l.BroadcastMCS()), c.Streams, l.Band.Tones)
		offsets.span = time.Duration(seconds * float64(time.Second))
	}
}

// Span returns how long a data field to the station is worth making, at the MCS that a scheduler expects of it.
// It goes by the last way in which the station was served, and is at most limit.
func (o *Offsets) Span(limit time.Duration) time.Duration {
	if o.span == 0 {
		return limit
	}
	return min(o.span, limit)
}
