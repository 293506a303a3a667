package proxy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/axsim/axsim/internal/radio/vec"
)

// turned returns a channel for which 1 − |vᴴv′|² from turned(0) is the given share, on every tone.
func turned(share float64) *vec.Matrix {
	h := vec.NewMatrix(tones, antennas)
	for tone := range tones {
		h.Set(tone, 0, complex(0, 3*float32(math.Sqrt(1-share))))
		h.Set(tone, 1, complex(3*float32(math.Sqrt(share)), 0))
	}
	return h
}

func TestAStationKeepsItsPairsOnlyWhileItsChannelIsNearAndRecent(t *testing.T) {
	for name, c := range map[string]struct {
		keeping Keeping
		turns   []float64
		waits   []bool
	}{
		"by default":            {Keeping{}, []float64{0, 0}, []bool{true, true}},
		"a still channel":       {Keeping{0.1, 2}, []float64{0, 0, 0, 0}, []bool{false, false, true, false}},
		"small turns add up":    {Keeping{0.1, 9}, []float64{0.05, 0.09, 0.11, 0.2}, []bool{false, false, true, false}},
		"a new channel at once": {Keeping{0.1, 9}, []float64{1, 0}, []bool{true, true}},
	} {
		t.Run(name, func(t *testing.T) {
			catalogue := catalogueOfTwo(c.keeping)
			var waits []bool
			for _, turn := range c.turns {
				catalogue.SetChannel(0, turned(turn))
				waits = append(waits, len(catalogue.AppendWaiting(nil)) > 0)
				catalogue.Refresh()
			}
			if !slices.Equal(waits, c.waits) {
				t.Errorf("the station waits %v, want %v", waits, c.waits)
			}
		})
	}
}

func TestKeptPairsLeaveTheRatesCurrentAndEndOnRequest(t *testing.T) {
	catalogue := catalogueOfTwo(Keeping{Turn: 0.1, Times: 3})
	before := catalogue.Rates(0, 2)[0]
	stronger := turned(0)
	vec.Scale(stronger.All(), stronger.All(), new(vec.Filled(2)))
	catalogue.SetChannel(0, stronger)
	if catalogue.Groups(0).Len() != 1 || catalogue.Rates(0, 2)[0] <= before {
		t.Errorf("%d groups, and a rate of %v after %v", catalogue.Groups(0).Len(), catalogue.Rates(0, 2)[0], before)
	}
	catalogue.StopKeeping()
	waiting := catalogue.AppendWaiting(nil)
	if !slices.Equal(waiting, []int{0}) {
		t.Errorf("stations %v wait, want 0 alone", waiting)
	}
}

// catalogueOfTwo has judged two orthogonal stations.
func catalogueOfTwo(keeping Keeping) *Catalogue {
	c := NewCatalogue(Config{
		RUs: rus, Scales: scales, Stations: 2, MaxGroup: 2, Alpha: 0.3, Samples: 4, Power: 1, MaxBits: 99,
		Random: rand.New(rand.NewPCG(1, 1)), Keeping: keeping,
	})
	c.SetChannel(0, turned(0))
	c.SetChannel(1, turned(1))
	c.Refresh()
	return c
}
