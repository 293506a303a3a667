package demand

import "github.com/axsim/axsim/internal/radio/vec"

// Timer finds how long a PPDU should last. The zero value is ready, and reuses its memory.
type Timer struct {
	blocks             Blocks
	rates, values      []vec.Real
	candidates, totals []float32
}

// BestDuration returns the data duration, up to limit, that gives the most value per unit of
// airtime, and that efficiency. Value is linear between the instants at which a first packet or a
// backlog completes, so the peak lies at one of them or at the limit.
func (t *Timer) BestDuration(demands []Demand, overhead, limit float32) (duration, efficiency float32) {
	blocks := vec.Blocks(len(demands))
	t.blocks.Reset(len(demands))
	t.rates = vec.Resize(t.rates, blocks)
	clear(t.rates)
	candidates := t.candidates[:0]
	candidates = append(candidates, limit)
	for i := range demands {
		d := &demands[i]
		t.blocks.Set(i, d)
		vec.Flat(t.rates)[i] = d.Rate
		all := d.Backlog / d.Rate
		if all < limit {
			candidates = append(candidates, all)
		}
		first := d.Head / d.Rate
		if first < limit && d.Head < d.Backlog {
			candidates = append(candidates, first)
		}
	}
	t.candidates = candidates
	t.values = vec.Resize(t.values, len(candidates)*blocks)
	t.totals = vec.Resize(t.totals, len(t.values))
	t.blocks.Values(t.values, t.rates, candidates)
	vec.Totals(t.totals, t.values)

	duration = limit
	for i, candidate := range candidates {
		total := float32(0)
		for _, part := range t.totals[i*blocks:][:blocks] {
			total += part
		}
		perSecond := total / (overhead + candidate)
		if perSecond > efficiency {
			duration = candidate
			efficiency = perSecond
		}
	}
	return duration, efficiency
}
