package proxy

import "github.com/axsim/axsim/internal/radio/vec"

// Keeping says when a station keeps its pairs although it has a new channel. The zero value means never.
type Keeping struct {
	Turn  float32 // how far the channel may have turned since the pairs were judged, as a mean of 1 − |v̂ᴴv̂′|²
	Times int     // for how many new channels in a row
}

// keeper remembers one block of the channel by which each station's pairs were judged.
type keeper struct {
	Keeping
	directions [][]vec.Complex // by station: h/‖h‖
	times      []int           // by station: how often it has kept its pairs since

	scratch struct {
		direction []vec.Complex
		dot       [1]vec.Complex
		power     [1]vec.Real
	}
}

func newKeeper(keeping Keeping, stations int) keeper {
	return keeper{Keeping: keeping, directions: make([][]vec.Complex, stations), times: make([]int, stations)}
}

// note remembers the channel by which a station is judged.
func (k *keeper) note(station int, h *vec.Matrix) {
	if k.Times > 0 {
		k.directions[station] = k.direction(k.directions[station], h)
		k.times[station] = 0
	}
}

// keeps reports whether a judged station keeps its pairs with a new channel.
func (k *keeper) keeps(station int, h *vec.Matrix) bool {
	if k.times[station] >= k.Times {
		return false
	}
	k.times[station]++
	s := &k.scratch
	s.direction = k.direction(s.direction, h)
	vec.Dots(s.dot[:], s.direction, k.directions[station])
	vec.Power(&s.power[0], s.dot[:])
	tones := min(h.Tones(), vec.Lanes)
	return 1-vec.Sum(s.power[0][:tones])/float32(tones) <= k.Turn
}

// direction returns h/‖h‖ on the first block, in the memory of dst.
func (k *keeper) direction(dst []vec.Complex, h *vec.Matrix) []vec.Complex {
	dst = vec.Resize(dst, h.Antennas())
	vec.Normalise(dst, h.Block(0), k.scratch.power[:])
	return dst
}
