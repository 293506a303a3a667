package mac

import (
	"iter"
	"math"
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/radio/zfgroup"
	"github.com/axsim/axsim/phy"
)

const (
	// maxUplinkGroup is the most streams, and so the most stations, that a trigger can put on one RU.
	maxUplinkGroup = 8
	// guessedShare is the share of its SNR that a station is guessed to keep, before its group is known.
	guessedShare = 0.25
	// mcsTolerance is how many steps below the guessed MCS a group's weakest member may fall.
	mcsTolerance = 2
	// staleMargin, in dB, is kept for a report that has drifted away entirely.
	staleMargin = 6
	// A group is judged on so many blocks of tones, and chosen from so many candidates for each of its places.
	judgedBlocks       = 3
	candidatesPerPlace = 3
	// A group for block acks is judged on one block. It has so many spare candidates, and only if the stations that are
	// next in line do not suit each other. The AP forms one after every PPDU, at an MCS with room to spare.
	spareAckCandidates = 2
)

// uplinkGrouper plans uplink MU-MIMO, from the downlink's reports. It uses at most half of the AP's antennas, where
// zero-forcing loses little and old reports still predict it well. The method is axsim's own.
type uplinkGrouper struct {
	settings *settings
	largest  int // stations on an RU; below 2 if there is no uplink MU-MIMO

	trial  trigger
	suited []solicitation // the stations that suit the layout at hand
	left   []solicitation // those of them that the trial has not placed yet

	// The group at hand.
	group      zfgroup.Group
	pieces     []vec.Piece // on which it is judged
	tones      int         // in those
	drive      zfgroup.Link
	floor      float32 // the least Σ log₂(1 + SNR) over those tones that a member must keep
	members    []int   // among its candidates
	separation uplinkSeparation
}

func newUplinkGrouper(settings *settings, enabled bool) *uplinkGrouper {
	g := &uplinkGrouper{settings: settings, trial: trigger{settings: settings}}
	if enabled {
		g.largest = min(maxUplinkGroup, settings.antennas/2)
	}
	return g
}

func (g *uplinkGrouper) enabled() bool { return g.largest > 1 }

// admits reports whether a station could ever be in a group.
func (g *uplinkGrouper) admits(p *peer) bool { return g.enabled() && !p.profile.Lacks.UplinkMUMIMO }

// mostStreams returns the limit for a group's streams, which members with several antennas may fill.
func (g *uplinkGrouper) mostStreams() int { return min(maxUplinkGroup, g.settings.antennas) }

// tbLimits is what a TB PPDU may use.
type tbLimits struct {
	offer      ruOffer
	users      int
	leastUsers int
	duration   time.Duration
	leastBytes int // that a user must have room for, if it wants to send so many
}

// layout is equal groups on equal RUs, with a guess at what they would carry.
type layout struct {
	rus       []*phy.RU
	fillsPPDU bool // it has one RU, and the PPDU is no wider
	groupSize int
	users     int
	mcs       phy.MCS // of the weakest
	bytes     int
	duration  time.Duration
}

// layouts yields each way to group the first of the wanted stations.
func (g *uplinkGrouper) layouts(kind dot11.TriggerType, wanted []solicitation, limits tbLimits) iter.Seq[layout] {
	return func(yield func(layout) bool) {
		for _, rus := range limits.offer.sizes {
			if rus[0].Tones < phy.MinSharedTones {
				return
			}
			if len(rus)*g.largest < limits.leastUsers {
				continue
			}
			l := g.startLayout(rus, wanted[0].peer.profile, limits.offer.besideOthers)
			sharers := g.sharers(&l, wanted)
			users := min(len(sharers), limits.users)
			for size := min(g.largest, ceilDiv(users, max(len(l.rus), 1))); size >= 2; size /= 2 {
				l.groupSize = size
				l.users = min(users, size*len(l.rus))
				if l.users < limits.leastUsers {
					break
				}
				if g.estimate(&l, kind, sharers[:l.users], limits) && !yield(l) {
					return
				}
			}
		}
	}
}

// startLayout takes those of some equal RUs that the first station can use. They follow each other.
func (g *uplinkGrouper) startLayout(rus []*phy.RU, first *profile, besideOthers bool) layout {
	for len(rus) > 0 && !first.takes(rus[0]) {
		rus = rus[1:]
	}
	for len(rus) > 0 && !first.takes(rus[len(rus)-1]) {
		rus = rus[:len(rus)-1]
	}
	return layout{rus: rus, fillsPPDU: len(rus) == 1 && !besideOthers && g.settings.filledBy(rus[0]) != nil}
}

// suits reports whether a station can join a group on each RU of the layout.
func (l *layout) suits(wanted *solicitation) bool {
	p := wanted.peer.profile
	if len(l.rus) == 0 || wanted.again || p.Lacks.UplinkMUMIMO || p.Lacks.PartialBandUplinkMUMIMO && !l.fillsPPDU {
		return false
	}
	return p.sendsOn(l.rus[0], l.fillsPPDU) && p.sendsOn(l.rus[len(l.rus)-1], l.fillsPPDU)
}

// sharers returns the wanted stations that suit a layout, or none if the first does not, since it must be served.
func (g *uplinkGrouper) sharers(l *layout, wanted []solicitation) []solicitation {
	if !l.suits(&wanted[0]) {
		return nil
	}
	suited := 1
	for suited < len(wanted) && l.suits(&wanted[suited]) {
		suited++
	}
	if suited == len(wanted) {
		return wanted
	}
	g.suited = g.suited[:0]
	for i := range wanted {
		if l.suits(&wanted[i]) {
			g.suited = append(g.suited, wanted[i])
		}
	}
	return g.suited
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// estimate guesses a layout's MCS, bytes and duration, and reports whether its users have the room that they need.
func (g *uplinkGrouper) estimate(l *layout, kind dot11.TriggerType, wanted []solicitation, limits tbLimits) bool {
	timing := g.settings.tbTiming
	weakest := wanted[0].peer.link
	lowestSNR := math.Inf(1)
	mostBytes := 0
	for i := range wanted {
		link := wanted[i].peer.link
		snr := link.UplinkSNR(1)
		if snr < lowestSNR {
			weakest = link
			lowestSNR = snr
		}
		mostBytes = max(mostBytes, wanted[i].bytes)
	}
	l.mcs = weakest.Robust(guessedShare * weakest.UplinkSNR(l.rus[0].Tones))
	if solicitsControl(kind) {
		l.mcs = min(l.mcs, maxControlMCS)
	}
	streams := 1
	if kind == dot11.Basic {
		streams = min(weakest.MaxStreams, g.mostStreams()/l.groupSize)
	}
	symbolBits := streams * l.mcs.SymbolBits(l.rus[0].Tones)
	framing := timing.Preamble(phy.HETB, streams*l.groupSize, 0) + timing.Padding
	mostSymbols := int((min(limits.duration, phy.MaxPPDU) - framing) / timing.Symbol())
	symbols := min(phy.SymbolsFor(mostBytes, symbolBits), mostSymbols)
	room := symbols * symbolBits / 8
	l.bytes = 0
	for i := range wanted {
		l.bytes += min(wanted[i].bytes, room)
	}
	l.duration = framing + time.Duration(symbols)*timing.Symbol()
	return room >= min(mostBytes, limits.leastBytes)
}

// shortenBlockAcks replaces tr by a MU-BAR for all the wanted block acks, if their TB PPDU is then shorter than toBeat.
// It reports whether it did.
func (g *uplinkGrouper) shortenBlockAcks(tr *trigger, wanted []solicitation, toBeat, now time.Duration) bool {
	if !g.enabled() {
		return false
	}
	limits := tbLimits{offer: g.settings.rus, users: len(wanted), leastUsers: len(wanted), duration: toBeat}
	limits.leastBytes = wanted[0].bytes
	best := layout{duration: toBeat}
	for l := range g.layouts(dot11.MUBAR, wanted, limits) {
		if l.duration < best.duration {
			best = l
		}
	}
	if best.rus == nil || !g.build(dot11.MUBAR, wanted, &best, now) {
		return false
	}
	if len(g.trial.users) < len(wanted) || g.trial.duration >= toBeat {
		return false
	}
	*tr, g.trial = g.trial, *tr
	return true
}

// improve replaces tr if groups carry more bytes per unit of airtime. Each exchange also takes the overhead.
func (g *uplinkGrouper) improve(tr *trigger, wanted []solicitation, limits tbLimits, overhead, now time.Duration) {
	if !g.enabled() {
		return
	}
	rate := func(bytes int, duration time.Duration) float64 { return float64(bytes) / float64(overhead+duration) }
	toBeat := rate(tr.totalBytes(), tr.duration)
	var best layout
	for l := range g.layouts(tr.kind, wanted, limits) {
		if rate(l.bytes, l.duration) > max(toBeat, rate(best.bytes, best.duration)) {
			best = l
		}
	}
	if best.rus == nil || !g.build(tr.kind, wanted, &best, now) || !g.trial.cut(limits.duration, limits.leastBytes) {
		return
	}
	if rate(g.trial.totalBytes(), g.trial.duration) > toBeat {
		*tr, g.trial = g.trial, *tr
	}
}

// build plans the trial for a layout, and reports whether it could. Only stations with a report can be grouped, and
// the first station must be served.
func (g *uplinkGrouper) build(kind dot11.TriggerType, wanted []solicitation, l *layout, now time.Duration) bool {
	if wanted[0].peer.csi.reports == 0 {
		return false
	}
	g.suited = g.suited[:0]
	for i := range wanted {
		if wanted[i].peer.csi.reports > 0 && l.suits(&wanted[i]) {
			g.suited = append(g.suited, wanted[i])
		}
	}
	g.left = g.suited
	g.trial.reset(kind)
	for i := 0; i < len(l.rus) && len(g.left) > 0; i++ {
		evenShare := ceilDiv(l.users-len(g.trial.users), len(l.rus)-i)
		size := min(evenShare, l.groupSize)
		if i+1 < len(l.rus) {
			g.prefetch(l.rus[i+1], size)
		}
		g.fillRU(l.rus[i], size, l.mcs, now)
	}
	g.trial.finish()
	return !g.trial.outlasts
}
