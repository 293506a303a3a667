package proxy

import "github.com/axsim/axsim/internal/radio/vec"

// rateTable holds the proxy rate R_k^proxy of eq. (11a) for every station, RU and group size.
type rateTable struct {
	config      *Config
	all, shared segments
	blocks      int          // of stations
	byRU        [][]vec.Real // [ru][size−1][block of stations]
	capacities  []vec.Real
	running     []float64

	// These have a lane for each size of group from 2 on.
	powers   []vec.Real
	inGroups []vec.Real // [segment]: the sum of the capacities
	sum      vec.Real
}

func newRateTable(config *Config, shared int) rateTable {
	t := rateTable{config: config, all: newSegments(config.RUs), shared: newSegments(config.RUs[:shared])}
	t.blocks = vec.Blocks(config.Stations)
	t.running = make([]float64, len(t.all.cuts))
	t.powers = make([]vec.Real, vec.Blocks(config.MaxGroup-1))
	for size := 2; size <= config.MaxGroup; size++ {
		power := config.Power * keptShare(config.Alpha, size)
		if config.SplitPower {
			power /= float64(size)
		}
		vec.Flat(t.powers)[size-2] = float32(power)
	}
	t.inGroups = make([]vec.Real, max(len(t.shared.cuts)-1, 0))
	for ru := range config.RUs {
		sizes := 1
		if ru < shared {
			sizes = config.MaxGroup
		}
		t.byRU = append(t.byRU, make([]vec.Real, sizes*t.blocks))
	}
	return t
}

func (t *rateTable) inBlocks(ru, size int) []vec.Real {
	return t.byRU[ru][(size-1)*t.blocks:][:t.blocks]
}

func (t *rateTable) of(ru, size int) []float32 {
	return vec.Flat(t.inBlocks(ru, size))[:t.config.Stations]
}

// keptShare returns the share of a member's power that zero-forcing leaves if every pair in a group of n has
// correlation α. The paper derives 1 − α²(n−1)/(1 + α(n−2)) from its eqs. (9) and (10).
func keptShare(alpha float64, size int) float64 {
	n := float64(size)
	return max(0, 1-alpha*alpha*(n-1)/(1+alpha*(n-2)))
}

// update computes a station's rates from its ‖h‖² on each row.
func (t *rateTable) update(station int, strength []vec.Real) {
	t.updateAlone(station, strength)
	for block := range t.powers {
		t.updateInGroups(station, vec.Flat(strength), block)
	}
}

func (t *rateTable) updateAlone(station int, strength []vec.Real) {
	c := t.config
	t.capacities = vec.Resize(t.capacities, len(strength))
	vec.Capacities(t.capacities, strength, float32(c.Power), c.MaxBits)
	values := vec.Flat(t.capacities)
	cuts := t.all.cuts
	for i := 1; i < len(cuts); i++ {
		t.running[i] = t.running[i-1] + float64(vec.Sum(values[cuts[i-1]:cuts[i]]))
	}
	for ru, rows := range t.all.rows {
		vec.Flat(t.byRU[ru])[station] = c.Scales[ru] * max(t.all.total(ru, t.running), c.MinBits*float32(rows))
	}
}

// updateInGroups computes the rates for one block of group sizes.
func (t *rateTable) updateInGroups(station int, strength []float32, block int) {
	c := t.config
	cuts := t.shared.cuts
	for i := range t.inGroups {
		vec.SumCapacities(&t.inGroups[i], &t.powers[block], strength[cuts[i]:cuts[i+1]], c.MaxBits)
	}
	firstSize := 2 + block*vec.Lanes
	sizes := min(vec.Lanes, c.MaxGroup+1-firstSize)
	stride := t.blocks * vec.Lanes
	for ru, ranges := range t.shared.ranges {
		t.sum = vec.Real{}
		for _, r := range ranges {
			for i := r[0]; i < r[1]; i++ {
				vec.Blend(&t.sum, &t.sum, &t.inGroups[i], 1, c.Scales[ru])
			}
		}
		rates := vec.Flat(t.byRU[ru])[(firstSize-1)*stride+station:]
		for l, rate := range t.sum[:sizes] {
			rates[l*stride] = rate
		}
	}
}
