// Package packing solves ProxySelect's integer linear program, eq. (11) of arXiv 2510.15452. A column is
// one variable of it: a group of stations on an RU, with a value. A packing is a set of columns in which no
// station appears twice, eq. (11b), and no RUs overlap, eqs. (11c) and (11d). The solver seeks the packing
// of greatest total value, eq. (11a).
//
// If eq. (11b) is replaced by a price on each station, one pass of dynamic programming over the RUs solves
// the rest (tiling.go). That gives an upper bound (relax.go). Annealing finds good packings (anneal.go), and
// branch and bound proves them (branch.go).
//
// The solver counts its effort in units of work, never in time, so its results repeat. Each loop takes its
// rough cost from Solver.work. The numbers in those charges make a unit last about 3 ns.
package packing

import (
	"slices"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Span is the range of 26-tone RUs ("slots") that an RU covers: First to End−1.
type Span struct{ First, End int }

func (s Span) width() int               { return s.End - s.First }
func (s Span) overlaps(other Span) bool { return s.First < other.End && other.First < s.End }

// maxRUs is the most RUs of a problem. 160 MHz has 137.
const maxRUs = 256

// Problem is one program. Set the fields, then call Clear and Add.
type Problem struct {
	RUs      []Span
	Stations int
	MaxUsers int // in the whole packing; 0 for no limit

	columns []column
	members []uint16
}

type column struct {
	value    float64
	mask     uint64 // a bit for each member whose number is below 64
	start    int32  // in Problem.members
	size, ru uint16
}

// Clear removes every column, and keeps the memory.
func (p *Problem) Clear() {
	p.columns = p.columns[:0]
	p.members = p.members[:0]
}

// Add appends a column of distinct stations, and returns its number.
func (p *Problem) Add(ru int, value float64, stations ...uint16) int {
	c := column{value: value, start: int32(len(p.members)), size: uint16(len(stations)), ru: uint16(ru)}
	for _, station := range stations {
		c.mask |= 1 << station
	}
	p.columns = append(p.columns, c)
	p.members = append(p.members, stations...)
	return len(p.columns) - 1
}

// AddSum is Add for a column whose value is the sum of its stations' values. It reads the stations only once.
func (p *Problem) AddSum(ru int, values []float32, stations []uint16) {
	start := len(p.members)
	p.members = slices.Grow(p.members, len(stations))[:start+len(stations)]
	members := p.members[start:][:len(stations)]
	var value float64
	var mask uint64
	for i, station := range stations {
		members[i] = station
		value += float64(values[station])
		mask |= 1 << station
	}
	c := column{value: value, mask: mask, start: int32(start), size: uint16(len(stations)), ru: uint16(ru)}
	p.columns = append(p.columns, c)
}

// Columns returns the number of columns.
func (p *Problem) Columns() int { return len(p.columns) }

// Column returns what Add was given.
func (p *Problem) Column(id int) (ru int, value float64, stations []uint16) {
	c := &p.columns[id]
	return int(c.ru), c.value, p.stationsOf(c)
}

func (p *Problem) stationsOf(c *column) []uint16 { return p.members[c.start:][:c.size] }

// Slots returns the number of slots that the RUs reach.
func (p *Problem) Slots() int {
	slots := 0
	for _, ru := range p.RUs {
		slots = max(slots, ru.End)
	}
	return slots
}

// Solution is a packing and what is known of its quality.
type Solution struct {
	Columns []int // valid until the solver's next call
	Value   float64
	Bound   float64 // no packing is worth more; equal to Value when Optimal
	Optimal bool
}

// Gap returns the share of the bound that the packing may be missing.
func (s Solution) Gap() float64 {
	if s.Bound <= 0 {
		return 0
	}
	return 1 - s.Value/s.Bound
}

// Feasible reports whether the columns form a packing.
func (p *Problem) Feasible(columns []int) bool {
	served := make([]bool, p.Stations)
	users := 0
	for i, id := range columns {
		c := &p.columns[id]
		for _, other := range columns[:i] {
			if p.RUs[c.ru].overlaps(p.RUs[p.columns[other].ru]) {
				return false
			}
		}
		for _, station := range p.stationsOf(c) {
			if served[station] {
				return false
			}
			served[station] = true
			users++
		}
	}
	return p.MaxUsers == 0 || users <= p.MaxUsers
}

// Reserve is Clear, and makes room for so many columns, with so many members in all.
// Room that is never used costs little.
func (p *Problem) Reserve(columns, members int) {
	p.columns = vec.Resize(p.columns, columns)[:0]
	p.members = vec.Resize(p.members, members)[:0]
}
