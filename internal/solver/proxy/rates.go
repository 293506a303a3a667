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
}

func newRateTable(config *Config, shared int) rateTable {
	t := rateTable{config: config, all: newSegments(config.RUs), shared: newSegments(config.RUs[:shared])}
	t.blocks = vec.Blocks(config.Stations)
	t.running = make([]float64, len(t.all.cuts))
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
	if size == 1 {
		return 1
	}
	n := float64(size)
	return max(0, 1-alpha*alpha*(n-1)/(1+alpha*(n-2)))
}

// update computes a station's rates from its ‖h‖² on each row.
func (t *rateTable) update(station int, strength []vec.Real) {
	c := t.config
	t.capacities = vec.Resize(t.capacities, len(strength))
	values := vec.Flat(t.capacities)
	for size := 1; size <= c.MaxGroup; size++ {
		power := c.Power * keptShare(c.Alpha, size)
		segments := &t.shared
		floor := float32(0)
		if size == 1 {
			segments = &t.all
			floor = c.MinBits
		}
		if c.SplitPower {
			power /= float64(size)
		}
		vec.Capacities(t.capacities, strength, float32(power), c.MaxBits)
		for i := 1; i < len(segments.cuts); i++ {
			t.running[i] = t.running[i-1] + float64(vec.Sum(values[segments.cuts[i-1]:segments.cuts[i]]))
		}
		for ru, rows := range segments.rows {
			t.of(ru, size)[station] = c.Scales[ru] * max(segments.total(ru, t.running), floor*float32(rows))
		}
	}
}
