package packing

import "math"

// prices holds the Lagrange multipliers: one per station, and last that of the limit on users.
type prices []float64

func (p prices) total() (sum float64) {
	for _, price := range p {
		sum += price
	}
	return sum
}

// candidate is a column still in play.
type candidate struct {
	id int32
	// score is the column's value less its stations' prices. After prune it is the bound on any
	// packing that holds the column.
	score float64
}

// price returns the Lagrangian bound on what the candidates can add to the present packing:
// the prices of the stations in reach, plus the best tiling by score.
func (s *Solver) price(list []candidate, at prices) float64 {
	p := s.problem
	t := &s.tiling
	clear(t.worth)
	perUser := at[p.Stations]
	if p.Stations <= 64 && len(list) > longList {
		s.scoreByTables(list, at)
	} else {
		s.scoreByMembers(list, at)
	}
	s.work -= 3*len(t.worth) + 3*p.Stations
	bound := t.solve() + perUser*float64(s.now.maxUsers-s.now.users)
	for _, price := range at[:p.Stations] {
		bound += price
	}
	return bound
}

func (s *Solver) scoreByMembers(list []candidate, at prices) {
	p := s.problem
	t := &s.tiling
	work := 0
	for i := range list {
		c := &p.columns[list[i].id]
		score := c.value - at[p.Stations]*float64(c.size)
		for _, station := range p.stationsOf(c) {
			score -= at[station]
		}
		list[i].score = score
		if score > t.worth[c.ru] {
			t.worth[c.ru] = score
			t.column[c.ru] = list[i].id
		}
		work += 2 + int(c.size)/2
	}
	s.work -= work
}

// longList is the length from which tables of prices pay for their making.
const longList = 250

// scoreByTables looks up the price of eight stations at once, with no branch on a column's size.
func (s *Solver) scoreByTables(list []candidate, at prices) {
	p := s.problem
	t := &s.tiling
	sums := &s.tables
	for station, price := range at[:p.Stations] {
		table := &sums[station/8]
		bit := 1 << (station % 8)
		for others := range bit {
			table[bit+others] = table[others] + price + at[p.Stations]
		}
	}
	for i := range list {
		c := &p.columns[list[i].id]
		m := c.mask
		low := sums[0][uint8(m)] + sums[1][uint8(m>>8)] + (sums[2][uint8(m>>16)] + sums[3][uint8(m>>24)])
		high := sums[4][uint8(m>>32)] + sums[5][uint8(m>>40)] + (sums[6][uint8(m>>48)] + sums[7][m>>56])
		score := c.value - low - high
		list[i].score = score
		if score > t.worth[c.ru] {
			t.worth[c.ru] = score
			t.column[c.ru] = list[i].id
		}
	}
	s.work -= longList + 2*len(list)
}

// dropUnreachable takes the price off stations that no candidate holds.
func (s *Solver) dropUnreachable(list []candidate, at prices) {
	clear(s.counts)
	for _, entry := range list {
		for _, station := range s.problem.stationsOf(&s.problem.columns[entry.id]) {
			s.counts[station]++
		}
	}
	for station, count := range s.counts[:s.problem.Stations] {
		if count == 0 {
			at[station] = 0
		}
	}
	s.work -= 4 * len(list)
}

// The stride of the descent is a multiple of the step that would just close the gap. It grows after a step
// that lowers the bound, and shrinks after one that does not.
const (
	firstStride  = 0.5
	maxStride    = 2
	strideGrowth = 1.2
	strideDecay  = 0.95
)

// The newest subgradient's share in the running mean stays between these.
const (
	leastBlend = 0.02
	mostBlend  = 0.3
)

// descend lowers the bound by the volume algorithm (Barahona and Anbil, 2000): steps along a
// running mean of subgradients, always from the best prices so far. It stops once the bound
// cannot beat the best packing, and leaves the best prices in at.
func (s *Solver) descend(list []candidate, at prices, steps int) {
	best := s.price(list, at)
	s.subgradient(s.direction)
	stride := firstStride
	for range steps {
		if s.hopeless(best) || s.work <= 0 {
			return
		}
		norm := 0.0
		for i, d := range s.direction {
			if d > 0 || at[i] > 0 {
				norm += d * d
			}
		}
		if norm == 0 {
			return
		}
		length := stride * (s.now.value + best - s.best.Value) / norm
		for i, d := range s.direction {
			s.trial[i] = max(0, at[i]+length*d)
		}
		bound := s.price(list, s.trial)
		s.subgradient(s.gradient)
		s.blend(at)
		if bound < best {
			best = bound
			stride = min(maxStride, stride*strideGrowth)
			copy(at, s.trial)
		} else {
			stride *= strideDecay
		}
	}
}

// subgradient sets dst to how far the last tiling oversteps each limit. A tiling that oversteps none
// is a packing, and may become the best one.
func (s *Solver) subgradient(dst prices) {
	stations := s.problem.Stations
	fill(dst, -1)
	users := s.now.users
	feasible := true
	for _, id := range s.tiling.chosen {
		c := &s.problem.columns[id]
		users += int(c.size)
		for _, station := range s.problem.stationsOf(c) {
			dst[station]++
			feasible = feasible && dst[station] <= 0
		}
	}
	dst[stations] = 0
	if s.now.maxUsers < stations {
		dst[stations] = float64(users-s.now.maxUsers) / math.Sqrt(float64(s.now.maxUsers))
	}
	if feasible && users <= s.now.maxUsers {
		for _, id := range s.tiling.chosen {
			s.now.add(id)
		}
		s.offer()
		for _, id := range s.tiling.chosen {
			s.now.remove(id)
		}
	}
}

// blend moves the direction towards the gradient by the share that makes it shortest.
func (s *Solver) blend(at prices) {
	var along, apart float64
	for i, d := range s.direction {
		priceCanMove := d > 0 || at[i] > 0 || s.gradient[i] > 0
		if priceCanMove {
			change := s.gradient[i] - d
			along -= d * change
			apart += change * change
		}
	}
	share := min(max(along/(apart+1e-12), leastBlend), mostBlend)
	for i, d := range s.direction {
		s.direction[i] = d + share*(s.gradient[i]-d)
	}
}

// prune prices the candidates, scores each with the bound on packings that hold it, and removes
// those that cannot beat the best packing. It returns the rest and the bound on all.
func (s *Solver) prune(list []candidate, at prices) ([]candidate, float64) {
	bound := s.price(list, at)
	t := &s.tiling
	t.solveAfter()
	base := bound - t.before[t.slots()]
	kept := list[:0]
	for _, entry := range list {
		entry.score += base + t.around(s.problem.columns[entry.id].ru)
		if !s.hopeless(entry.score) {
			kept = append(kept, entry)
		}
	}
	s.work -= 2 * len(list)
	return kept, bound
}
