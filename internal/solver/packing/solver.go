package packing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Unlimited is a budget that never runs out.
const Unlimited = math.MaxInt / 2

// tolerance is the relative gain below which a packing does not count as better.
const tolerance = 1e-7

// nearGap is the gap below which a proof may be in reach, and gets most of the work.
const nearGap = 0.08

// promisingGap is the gap below which the bound may prune much, before a good packing is known.
const promisingGap = 0.3

// leastProofWork is the work per candidate below which a proof is not worth starting.
const leastProofWork = 100

// ampleWork is the budget per candidate from which the solver is expected to end with a proof.
const ampleWork = 1000

// Solver solves problems one after another, reusing its memory. The zero value is ready.
type Solver struct {
	problem  *Problem
	work     int // what is left of the budget
	best     Solution
	margin   float64     // a better packing is better by at least this
	topValue float64     // of any column
	now      state       // the packing being built
	all      []candidate // the columns that may still be in a better packing

	// The bound.
	tiling                     tiling
	prices                     prices
	direction, gradient, trial prices      // of the descent
	core                       []candidate // the promising columns, which are all that the descent sees
	inCore                     []bool      // by column
	tables                     [8][256]float64

	// Annealing.
	index          valueIndex
	added, removed []int32 // the columns of the last move
	seed           uint64
	source         rand.PCG
	rng            *rand.Rand

	// Branch and bound.
	levels []*level
	counts []int32 // of candidates, by station and then by slot
}

// Solve returns the best packing that it finds within a budget, starting from the given columns.
// A unit of work takes about 3 ns. Every budget buys one packing and one bound.
func (s *Solver) Solve(p *Problem, start []int, budget int) Solution {
	s.reset(p, budget)
	s.now.load(start)
	s.offer()
	s.now.load(nil)
	s.seedPrices()
	if budget > ampleWork*len(s.all) {
		s.pruneFirst()
	}

	// Search, bound and proof take turns, each longer than the last, since the problem may need any.
	for turn := 4 * (len(s.all) + 100); !s.proved(); turn = min(3*turn, Unlimited/4) {
		keptForBound := s.work / 6
		s.withWork(min(turn, s.work-keptForBound), s.anneal)
		if s.proved() {
			break
		}
		share := turn / 5
		if s.best.Gap() < nearGap {
			share = 3 * turn
		}
		s.withWork(share, s.tighten)
		if s.work <= 0 || s.proved() {
			break
		}
		if share > leastProofWork*len(s.all) {
			s.withWork(2*share, s.prove)
		}
	}
	s.best.Optimal = s.proved()
	if s.best.Optimal {
		s.best.Bound = s.best.Value
	}
	return s.best
}

// pruneFirst tightens the bound before any search. Where the channel limits what is sent, one column on the widest RU
// is nearly the best packing, and the bound then leaves few candidates to search among.
func (s *Solver) pruneFirst() {
	top := slices.IndexFunc(s.all, func(entry candidate) bool { return s.problem.columns[entry.id].value == s.topValue })
	if top < 0 {
		return
	}
	s.now.add(s.all[top].id)
	s.offer()
	s.now.remove(s.all[top].id)
	if s.best.Gap() < promisingGap {
		s.withWork(s.work/4, s.tighten)
	}
}

func (s *Solver) reset(p *Problem, budget int) {
	if s.rng == nil {
		s.rng = rand.New(&s.source)
		s.levels = []*level{{}}
	}
	s.source.Seed(s.seed, 0)
	s.problem = p
	s.work = budget
	s.best = Solution{Columns: s.best.Columns[:0], Bound: math.Inf(1)}
	s.tiling.reset(p)
	s.index.ids = s.index.ids[:0]
	s.now.reset(p, s.tiling.slots())
	for _, buffer := range [...]*prices{&s.prices, &s.direction, &s.gradient, &s.trial} {
		*buffer = vec.Resize(*buffer, p.Stations+1)
		clear(*buffer)
	}
	s.counts = vec.Resize(s.counts, p.Stations+s.tiling.slots()+1)
	s.inCore = vec.Resize(s.inCore, len(p.columns))
	clear(s.inCore)
	s.core = s.core[:0]
	s.listCandidates()
}

// listCandidates starts with every column that could be in a packing.
func (s *Solver) listCandidates() {
	columns := s.problem.columns
	all := vec.Resize(s.all, len(columns))[:0]
	topValue := 0.0
	areWhole := true
	for id := range columns {
		c := &columns[id]
		areWhole = areWhole && c.value == math.Trunc(c.value)
		if !(c.value > 0) || int(c.size) > s.now.maxUsers {
			continue
		}
		all = append(all, candidate{id: int32(id)})
		if c.value > topValue {
			topValue = c.value
		}
	}
	s.all = all
	s.topValue = topValue
	s.margin = 0
	if areWhole { // a better packing then gains at least 1
		s.margin = 1 - 1e-6
	}
}

// withWork runs a phase on at most the given part of the remaining budget.
func (s *Solver) withWork(work int, phase func()) {
	kept := max(0, s.work-work)
	s.work -= kept
	phase()
	s.work += kept
}

// offer keeps the present packing if it is the best so far.
func (s *Solver) offer() {
	if s.now.value <= s.best.Value*(1+1e-12) {
		return
	}
	s.best.Columns = s.now.appendColumns(s.best.Columns[:0])
	s.best.Value = 0
	for _, id := range s.best.Columns {
		s.best.Value += s.problem.columns[id].value
	}
}

// hopeless reports whether adding at most gain to the present packing cannot beat the best.
func (s *Solver) hopeless(gain float64) bool {
	return s.now.value+gain <= s.best.Value+max(s.margin, tolerance*s.best.Value)
}

func (s *Solver) proved() bool { return len(s.all) == 0 || s.hopeless(s.best.Bound-s.now.value) }
