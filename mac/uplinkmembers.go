package mac

import (
	"math"
	"slices"
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/radio/zfgroup"
	"github.com/axsim/axsim/mac/internal/ratecontrol"
	"github.com/axsim/axsim/phy"
)

// This file chooses the members of an uplink group, once uplinkgroups.go has chosen the RUs.

// fillRU gives an RU to the first station that is left, and to those of the next few that suit it best.
func (g *uplinkGrouper) fillRU(ru *phy.RU, size int, guess phy.MCS, now time.Duration) {
	lowest := max(guess-mcsTolerance, g.left[0].peer.link.Lowest)
	size = min(size, len(g.left))
	switch {
	case g.trial.kind != dot11.MUBAR:
		g.chooseMembers(ru, size, candidatesPerPlace*size, judgedBlocks, lowest)
	case !g.takeNext(ru, size, guess):
		g.chooseMembers(ru, size, size+spareAckCandidates, 1, lowest)
	}
	candidates := g.left
	members := g.members
	separation := &g.separation
	// A report replaces one that is stale by then, and from which the AP cannot tell how further streams would fare.
	if len(members) > 1 && g.trial.kind == dot11.Basic {
		separation.addStreams(g.pieces, ru, g.mostStreams())
	}
	stream := 0
	for i, c := range members {
		m := &separation.members[i]
		place := placement{ru: ru, stream: stream, shared: len(members) > 1, snr: m.peer.link.UplinkSNR(ru.Tones)}
		if place.shared {
			csi := &m.peer.csi
			place.groupStreams = m.streams
			place.snr = m.snr * phy.FromDB(-staleMargin*csi.report.Drifted(now-csi.measuredAt))
		}
		stream += m.streams
		g.trial.add(&candidates[c], place)
		candidates[c].peer = nil
	}
	g.dropPlaced(slices.Max(members))
}

// dropPlaced removes from g.left those without a peer, the last of which is known. It moves only the few before that.
func (g *uplinkGrouper) dropPlaced(last int) {
	first := last + 1
	for i := last; i >= 0; i-- {
		if g.left[i].peer != nil {
			first--
			g.left[first] = g.left[i]
		}
	}
	g.left = g.left[first:]
}

// takeNext makes a group of the first stations that are left, and reports whether each keeps the lowest MCS in it.
func (g *uplinkGrouper) takeNext(ru *phy.RU, size int, lowest phy.MCS) bool {
	g.beginGroup(ru, size, size, 1, lowest)
	for c := range size - 1 {
		g.group.Add(c)
	}
	g.group.Try(g.drive)
	g.separate(size - 1)
	return size == 1 || slices.Min(g.group.Rates(size-1)) >= g.floor
}

// chooseMembers starts a group with the first station that is left, and adds the best of so many candidates while each
// member keeps the lowest MCS.
func (g *uplinkGrouper) chooseMembers(ru *phy.RU, size, choices, blocks int, lowest phy.MCS) {
	g.beginGroup(ru, size, min(len(g.left), choices), blocks, lowest)
	g.group.Try(g.drive)
	for next := 0; ; {
		g.separate(next)
		if len(g.members) == size {
			return
		}
		g.group.Add(next)
		var weakest float32
		next, weakest = g.group.Best(g.drive, weakestRate)
		if next < 0 || !(weakest >= g.floor) {
			return
		}
	}
}

// separate sets g.members and g.separation to the group's members and one more, whose joining has been tried.
func (g *uplinkGrouper) separate(last int) {
	g.members = append(append(g.members[:0], g.group.Members()...), last)
	separation := &g.separation
	separation.members = separation.members[:0]
	for i, rate := range g.group.Rates(last) {
		snr := math.Exp(math.Ln2*float64(rate)/float64(g.tones)) - 1
		separation.members = append(separation.members, separated{peer: g.left[g.members[i]].peer, streams: 1, snr: snr})
	}
}

// uplinkShare turns a report, which is scaled to the SNR of the downlink, into the SNR of the station on an RU.
func uplinkShare(link *ratecontrol.Link, ru *phy.RU) float64 {
	return link.UplinkSNRPerGain / link.DownlinkSNRPerGain / float64(ru.Tones) * link.UplinkKept(ru.Tones)
}

func weakestRate(_ []int, rates []float32) float32 { return slices.Min(rates) }

// beginGroup starts an empty group with the first stations that are left as its candidates. It judges them on the
// fullest block of tones in each of a few parts of the RU.
func (g *uplinkGrouper) beginGroup(ru *phy.RU, size, choices, blocks int, lowest phy.MCS) {
	candidates := g.left[:choices]
	g.tones = 0
	all := g.settings.grid.Pieces(ru)
	blocks = min(blocks, len(all))
	g.pieces = g.pieces[:0]
	for i := range blocks {
		part := all[i*len(all)/blocks : (i+1)*len(all)/blocks]
		piece := fullest(part)
		g.pieces = append(g.pieces, piece)
		g.tones += piece.End - piece.First
	}
	first := candidates[0].peer.link
	power := uplinkShare(first, ru)
	g.drive = zfgroup.Link{Power: float32(power), MaxBits: math.MaxFloat32}
	g.floor = float32(g.tones) * float32(first.RobustCapacity(lowest))
	g.group.Reset(len(g.pieces), len(candidates), g.settings.antennas, size)
	for c := range candidates {
		// The group has one power, the first candidate's, so the others' channels carry the difference. A station sends
		// from one antenna, which has its share of the mode.
		p := candidates[c].peer
		scale := math.Sqrt(uplinkShare(p.link, ru) / (power * float64(p.link.Antennas)))
		g.group.Load(c, p.csi.report.Mode(0), g.pieces, float32(scale))
	}
	g.group.Empty()
}

func fullest(pieces []vec.Piece) (best vec.Piece) {
	for _, piece := range pieces {
		if piece.End-piece.First > best.End-best.First {
			best = piece
		}
	}
	return best
}

// prefetch starts to load the reports that the next RU will probably need, after a group of the given size.
func (g *uplinkGrouper) prefetch(next *phy.RU, size int) {
	block := fullest(g.settings.grid.Pieces(next)).Block
	for i := size; i < min(2*size, len(g.left)); i++ {
		g.left[i].peer.csi.report.Mode(0).Prefetch(block)
	}
}
