package proxy

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/testkit"
)

const (
	tones    = 40
	antennas = 6
)

var (
	rus = []mimo.BandRU{
		{Rows: [][2]int{{0, 40}}, Shared: true},
		{Rows: [][2]int{{1, 7}, {15, 21}}, Shared: true},
		{Rows: [][2]int{{30, 33}}},
	}
	scales = []float32{1, 2, 1}
)

func randomChannel(rng *rand.Rand) *vec.Matrix {
	h := vec.NewMatrix(tones, antennas)
	for i := range tones * antennas {
		h.Set(i/antennas, i%antennas, complex(float32(rng.NormFloat64()), float32(rng.NormFloat64())))
	}
	return h
}

func inner(x, y *vec.Matrix, tone int) float64 {
	var sum complex128
	for a := range antennas {
		sum += complex128(x.At(tone, a)) * cmplx.Conj(complex128(y.At(tone, a)))
	}
	return cmplx.Abs(sum)
}

func sumOver(ru int, term func(tone int) float64) (sum float64) {
	for _, r := range rus[ru].Rows {
		for tone := r[0]; tone < r[1]; tone++ {
			sum += term(tone)
		}
	}
	return sum
}

func TestRatesFollowThePapersFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	c := NewCatalogue(Config{
		RUs: rus, Scales: scales, Stations: 2, MaxGroup: 20, Alpha: 0.5, Samples: 1, Power: 3, MaxBits: 99, Random: rng,
	})
	h := randomChannel(rng)
	c.SetChannel(1, h)
	for size, share := range map[int]float64{1: 1, 2: 0.75, 4: 1 - 0.25*3/2, 17: 1 - 0.25*16/8.5, 20: 1 - 0.25*19/10} {
		want := 2 * sumOver(1, func(tone int) float64 { return math.Log2(1 + 3*share*inner(h, h, tone)) })
		testkit.Near(t, fmt.Sprint("in a group of ", size), float64(c.Rates(1, size)[1]), want, 1e-3)
	}
}

func TestGroupsAreDistinctCompatibleAndMaximal(t *testing.T) {
	const (
		alpha    = 0.36
		maxGroup = 5
	)
	for _, stations := range []int{12, 64, 130} {
		t.Run(fmt.Sprint(stations, " stations"), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(2, 2))
			c := NewCatalogue(Config{
				RUs: rus, Scales: scales, Stations: stations, MaxGroup: maxGroup, Alpha: alpha, Samples: 60, Power: 1, Random: rng,
			})
			h := make([]*vec.Matrix, stations-1) // the last station is never sounded
			for _, changed := range []int{len(h), 3} {
				for _, station := range rng.Perm(len(h))[:changed] {
					h[station] = randomChannel(rng)
					c.SetChannel(station, h[station])
				}
				c.Refresh()
				for ru := range c.SharedRUs() {
					compatible := func(i, j int) bool { return meanCorrelation(h[i], h[j], ru) <= alpha }
					checkGroups(t, c.Groups(ru), len(h), maxGroup, compatible)
					checkSearch(t, c.Groups(ru), len(h))
				}
			}
		})
	}
}

func TestGroupsHoldOnlyTheStationsThatHaveAChannelNow(t *testing.T) {
	const (
		alpha    = 0.36
		stations = 300
	)
	rng := rand.New(rand.NewPCG(4, 4))
	c := NewCatalogue(Config{
		RUs: rus, Scales: scales, Stations: stations, MaxGroup: 5, Alpha: alpha, Samples: 60, Power: 1, Random: rng,
	})
	h := make([]*vec.Matrix, stations)
	for _, count := range []int{12, 64, 65, 200, 20} {
		for place, station := range rng.Perm(stations) {
			if place >= count {
				h[station] = nil
				c.Forget(station)
			} else if h[station] == nil {
				h[station] = randomChannel(rng)
				c.SetChannel(station, h[station])
			}
		}
		c.Refresh()
		for ru := range c.SharedRUs() {
			compatible := func(i, j int) bool { return h[i] != nil && h[j] != nil && meanCorrelation(h[i], h[j], ru) <= alpha }
			checkGroups(t, c.Groups(ru), stations, 5, compatible)
		}
	}
}

// meanCorrelation is the paper's eq. (6).
func meanCorrelation(x, y *vec.Matrix, ru int) float64 {
	correlation := func(tone int) float64 { return inner(x, y, tone) / math.Sqrt(inner(x, x, tone)*inner(y, y, tone)) }
	return sumOver(ru, correlation) / sumOver(ru, func(int) float64 { return 1 })
}

func checkGroups(t *testing.T, groups *Groups, stations, maxGroup int, compatible func(i, j int) bool) {
	t.Helper()
	seen := map[string]bool{}
	for g := range groups.Len() {
		members := groups.Members(g)
		seen[fmt.Sprint(slices.Sorted(slices.Values(members)))] = true
		for station := range stations {
			clashes := func(member uint16) bool { return int(member) != station && !compatible(int(member), station) }
			fits := !slices.ContainsFunc(members, clashes)
			isMember := slices.Contains(members, uint16(station))
			if isMember && !fits {
				t.Fatalf("station %d is not compatible with its group %v", station, members)
			}
			if !isMember && fits && len(members) < maxGroup {
				t.Fatalf("station %d could join group %v", station, members)
			}
		}
	}
	if len(seen) != groups.Len() || len(seen) < 5 {
		t.Fatalf("%d distinct groups of %d", len(seen), groups.Len())
	}
}

// checkSearch weighs each station by its number.
func checkSearch(t *testing.T, groups *Groups, stations int) {
	t.Helper()
	weigh := func(members []uint16) (total int) {
		for _, station := range members {
			total += int(station)
		}
		return total
	}
	heaviest := 0
	for g := range groups.Len() {
		heaviest = max(heaviest, weigh(groups.Members(g)))
	}
	var search Search
	var all []int
	var weights []float32
	for station := range stations {
		all = append(all, station)
		weights = append(weights, float32(station))
	}
	if best := search.Best(nil, groups, all, weights, nil); weigh(best) != heaviest {
		t.Fatalf("the search gives %v, and the heaviest group weighs %d", best, heaviest)
	}
}

func TestNthBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 2000 {
		word := rng.Uint64() & (rng.Uint64() >> rng.IntN(3) << rng.IntN(40))
		rank := uint64(0)
		for rest := word; rest != 0; rest &= rest - 1 {
			if got := nthBit(word, rank); got != bits.TrailingZeros64(rest) {
				t.Fatalf("bit %d of %b: got %d", rank, word, got)
			}
			rank++
		}
	}
}

func TestNthMemberOfSetsOfAnySize(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for words := 1; words <= 32; words++ {
		set := make([]uint64, words)
		var members []int
		for station := range 64 * words {
			if station/64%3 != 1 && rng.IntN(9) == 0 { // some words stay empty
				setBit(set, station)
				members = append(members, station)
			}
		}
		before := make([]int, words)
		count := narrow(set, set, before)
		var found []int
		for rank := range count {
			found = append(found, nthMember(set, before, rank))
		}
		if !slices.Equal(found, members) {
			t.Fatalf("in %d words: %v, want %v", words, found, members)
		}
	}
}

func TestGroupsGrowAsAnInspectionInTheirOrderMakesThem(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for range 200 {
		eligible := []uint64{rng.Uint64() | 1}
		compatible := make([]uint64, fewStations)
		for a := range fewStations {
			for b := range a {
				if rng.IntN(4) > 0 {
					setBit(compatible[a:], b)
					setBit(compatible[b:], a)
				}
			}
		}
		var labels labelling
		labels.deal(&dice{source: rng}, eligible, compatible)
		order := make(order, fewStations/labelsPerStep)
		var want []uint16
		open := eligible[0]
		for place, label := range rng.Perm(fewStations) {
			order[place/labelsPerStep][place%labelsPerStep] = uint8(label)
			station := labels.stations[label]
			if label < countBits(eligible) && open>>station&1 == 1 {
				want = append(want, station)
				open &= compatible[station]
			}
		}
		group := labels.inspect(order)
		most := 1 + rng.IntN(fewStations/4)
		got := labels.appendInOrder(nil, group, order, most)
		if !slices.Equal(got, want[:min(most, len(want))]) {
			t.Fatalf("the first %d of the group are %v, want those of %v", most, got, want)
		}
		got = labels.appendStations(nil, group)
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Fatalf("the group is %v, want %v", got, want)
		}
	}
}

// Stations 0 and 1 clash, and so do 1 and 2. In a random order, 1 comes before both others a third of the time, and
// only then does it join. All further stations suit everyone.
func TestGroupsFollowARandomOrder(t *testing.T) {
	const trials = 3000
	for _, stations := range []int{3, 64, 100} {
		words := (stations + 63) / 64
		compatible := make([]uint64, stations*words)
		eligible := make([]uint64, words)
		for a := range stations {
			setBit(eligible, a)
			for b := range stations {
				clash := a == b || a == 1 && b < 3 || b == 1 && a < 3
				if !clash {
					setBit(compatible[a*words:], b)
				}
			}
		}
		s := newSampler(&Config{Stations: stations, MaxGroup: stations, Samples: trials, Random: rand.New(rand.NewPCG(5, 5))})
		joined := 0.0
		s.each(eligible, compatible, func(members []uint16) {
			if slices.Contains(members, 1) {
				joined++
			}
		})
		testkit.Near(t, fmt.Sprint("the share of groups with station 1, of ", stations), joined/trials, 1.0/3, 0.03)
	}
}

func TestStationsThatWaitAreLeftOutUntilTheyAreAdmitted(t *testing.T) {
	const (
		alpha    = 0.36
		stations = 150
	)
	rng := rand.New(rand.NewPCG(6, 6))
	c := NewCatalogue(Config{
		RUs: rus, Scales: scales, Stations: stations, MaxGroup: 5, Alpha: alpha, Samples: 60, Power: 1, Random: rng,
	})
	h := make([]*vec.Matrix, stations)
	for range 5 {
		for _, station := range rng.Perm(stations)[:stations/2] {
			h[station] = randomChannel(rng)
			c.SetChannel(station, h[station])
		}
		waiting := c.AppendWaiting(nil)
		rng.Shuffle(len(waiting), func(i, j int) { waiting[i], waiting[j] = waiting[j], waiting[i] })
		c.Admit(waiting[20:])
		admitted := func(station int) bool { return h[station] != nil && !slices.Contains(waiting[:20], station) }
		for ru := range c.SharedRUs() {
			compatible := func(i, j int) bool { return admitted(i) && admitted(j) && meanCorrelation(h[i], h[j], ru) <= alpha }
			checkGroups(t, c.Groups(ru), stations, 5, compatible)
		}
	}
}
