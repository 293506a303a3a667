package demand

import (
	"math/rand/v2"
	"testing"
)

func TestNoDurationBeatsTheBest(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		demands := make([]Demand, 1+rng.IntN(6))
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
		best, claimed := new(Timer).BestDuration(demands, overhead, 100)
		for duration := float32(0.25); duration <= 100; duration += 0.25 {
			if efficiency(duration) > 1.0001*claimed || efficiency(best) < 0.9999*claimed {
				t.Fatalf("%+v, overhead %v: %v beats %v", demands, overhead, duration, best)
			}
		}
	}
}
