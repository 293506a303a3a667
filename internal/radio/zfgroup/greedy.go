package zfgroup

import (
	"math"
	"math/bits"
	"slices"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Link turns a member's gain into a rate.
type Link struct {
	Power      float32 // Power·gain is the SNR of a station served alone
	SplitPower bool    // the members divide it; in the paper each gets all of it
	MaxBits    float32 // caps a tone's rate
	// Gains and Leaks, by candidate, may take the place of Power. A member of a group of n then has a power
	// of Gains/(n + Leaks·(n − 1)). Leaks is the interference, over the noise, of one other beam at full power.
	Gains, Leaks []float32
	// Ceilings, by candidate, may say how much its joining can add to any group's worth at most. That spares Grow
	// the hopeless ones.
	Ceilings []float32
}

func (l *Link) power(candidate, size int) float32 {
	if l.Gains != nil {
		return l.Gains[candidate] / (float32(size) + l.Leaks[candidate]*float32(size-1))
	}
	if l.SplitPower {
		return l.Power / float32(size)
	}
	return l.Power
}

// Worth values a group, given its members and their rates.
type Worth func(members []int, rates []float32) float32

// SumRate is the paper's Worth.
func SumRate(_ []int, rates []float32) float32 { return vec.Sum(rates) }

// Choice is a group that a search has found.
type Choice struct {
	Members []int // candidates
	Rates   []float32
	Worth   float32
}

func (c *Choice) set(members []int, rates []float32, worth float32) {
	c.Members = append(c.Members[:0], members...)
	c.Rates = append(c.Rates[:0], rates...)
	c.Worth = worth
}

// Best returns the candidate whose joining gives most, and that worth; −1 if there is none.
func (g *Group) Best(link Link, worth Worth) (best int, most float32) {
	return g.bestFrom(math.MaxFloat32, &link, worth)
}

// firstTried is how many outsiders are tried before their ceilings may rule out the rest.
const firstTried = 4

// bestFrom is Best for members that are worth no more than present.
func (g *Group) bestFrom(present float32, link *Link, worth Worth) (best int, most float32) {
	size := len(g.members)
	g.members = slices.Grow(g.members, 1)
	trial := g.members[:size+1]
	best = -1
	isBounded := link.Ceilings != nil && present < math.MaxFloat32
	isHopeless := func(c int) bool { return isBounded && best >= 0 && present+link.Ceilings[c] < most }
	tried := size // the slots before it are done with
	for c, slot := range g.slots {
		if slot < size || isHopeless(c) {
			continue
		}
		if slot >= tried {
			end := g.candidates
			if isBounded && best < 0 {
				end = min(end, max(slot+1, size+firstTried))
			}
			for isHopeless(g.inSlot[end-1]) {
				end--
			}
			g.try(link, tried, end)
			tried = end
		}
		trial[size] = c
		w := worth(trial, g.Rates(c))
		if best < 0 || w > most {
			best = c
			most = w
		}
	}
	return best, most
}

// Sieve is the greedy selection of the paper's section IV-A. It adds the best candidate until the
// group is full, and leaves in best the best group on the way: none, if no group is worth anything.
func (g *Group) Sieve(best *Choice, link Link, worth Worth) { g.Grow(best, link, worth, math.MaxInt) }

// SievePerTone runs Sieve for sum rate on each tone of the first block by itself, and returns the
// total of the rates.
func (g *Group) SievePerTone(power float32) float32 {
	g.Empty()
	b := &g.blocks[0]
	var best vec.Real
	for size := range min(g.capacity, g.candidates) {
		totals := g.sums[:g.candidates-size]
		clear(totals)
		g.addRates(b, size, 0, &Link{Power: power, MaxBits: math.MaxFloat32}, g.ones[:len(totals)])
		for l := range vec.Lanes {
			winner := 0
			for c := range totals {
				if totals[c][l] > totals[winner][l] {
					winner = c
				}
			}
			best[l] = max(best[l], totals[winner][l])
			g.advanceOnTone(b, size+winner, l)
		}
		g.join(b)
		g.members = append(g.members, -1)
	}
	return best.Total()
}

// advanceOnTone prepares one lane for the joining of the outsider in a slot, as Add prepares them all.
func (g *Group) advanceOnTone(b *block, slot, lane int) {
	size := len(g.members)
	move := func(to, from *vec.Complex) {
		to.Re[lane] = from.Re[lane]
		to.Im[lane] = from.Im[lane]
	}
	winner := g.rowIn(b, slot)
	first := g.rowIn(b, size)
	for a := range winner {
		move(&g.row[a], &winner[a])
		move(&winner[a], &first[a])
		move(&first[a], &g.row[a])
	}
	b.residuals[slot][lane] = b.residuals[size][lane]
	for k := range size {
		couplings := g.couplingsOf(b, k, 0)
		move(&couplings[slot], &couplings[size])
	}
}

// SequentialLevel returns the level of the RU tree, from 1, on which sequential greedy works (section IV-A):
// min(L − 2, ⌊log₂(K/N)⌋ + 1), and at least 1. Levels 1 to L − 2 are those that may be shared.
func SequentialLevel(sharedLevels, stations, antennas int) int {
	return max(1, min(sharedLevels, bits.Len(uint(stations/antennas))))
}
