package scheduler

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKeepHighestGivesTheStartOfAStableSort(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		stations := rng.Perm(rng.IntN(30))
		priority := make([]float32, len(stations))
		for station := range priority {
			priority[station] = float32(rng.IntN(8))
		}
		count := 1 + rng.IntN(35)
		want := slices.Clone(stations)
		slices.SortStableFunc(want, func(a, b int) int { return cmp.Compare(priority[b], priority[a]) })
		want = want[:min(count, len(want))]
		got := keepHighest(stations, priority, count)
		if !slices.Equal(got, want) {
			t.Fatalf("kept %v, want %v", got, want)
		}
	}
}
