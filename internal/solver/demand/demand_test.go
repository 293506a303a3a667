package demand

import (
	"math/rand/v2"
	"testing"

	"github.com/axsim/axsim/internal/radio/vec"
)

func TestNoDurationBeatsTheBest(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var timer Timer
	for range 500 {
		demands := make([]Demand, 1+rng.IntN(40))
		for i := range demands {
			head := 1 + 10*rng.Float32()
			demands[i] = Demand{rng.Float32(), head * float32(1+rng.IntN(8)), head, 0.1 + rng.Float32()}
		}
		overhead := 20 * rng.Float32()
		efficiency := func(duration float32) (total float32) {
			for _, d := range demands {
				if d.Rate*duration*1.00001 >= d.Head {
					total += d.Weight * min(d.Backlog, d.Rate*duration) / (overhead + duration)
				}
			}
			return total
		}
		best, claimed := timer.BestDuration(demands, overhead, 100)
		for duration := float32(0.25); duration <= 100; duration += 0.25 {
			if efficiency(duration) > 1.0001*claimed || efficiency(best) < 0.9999*claimed {
				t.Fatalf("%+v, overhead %v: %v beats %v", demands, overhead, duration, best)
			}
		}
	}
}

func TestBlocksValueEachQueueAsItValuesItself(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	demands := make([]Demand, 40)
	rates := make([]vec.Real, vec.Blocks(len(demands)))
	values := make([]vec.Real, len(rates))
	var blocks Blocks
	blocks.Reset(len(demands))
	for i := range demands {
		head := 1 + 10*rng.Float32()
		demands[i] = Demand{rng.Float32(), head * float32(1+rng.IntN(3)), head, 0.1 + rng.Float32()}
		blocks.Set(i, &demands[i])
		vec.Flat(rates)[i] = demands[i].Rate
	}
	for _, fitting := range demands {
		duration := fitting.Head / fitting.Rate
		blocks.Values(values, rates, []float32{duration})
		for i, d := range demands {
			if vec.Flat(values)[i] != d.Value(duration) {
				t.Fatalf("%+v is worth %v in %v, want %v", d, vec.Flat(values)[i], duration, d.Value(duration))
			}
		}
	}
}
