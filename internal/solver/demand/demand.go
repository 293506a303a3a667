// Package demand values the service of queues, and finds how long a PPDU should last.
// Sizes are in bytes and times in seconds.
package demand

import (
	"math"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Demand is one station's queue and the rate at which a plan would serve it.
type Demand struct {
	Weight  float32
	Backlog float32
	Head    float32 // the first packet, which is sent whole or not at all
	Rate    float32 // in bytes per second
}

// Value returns weight × min(backlog, rate × duration), or 0 if the first packet does not fit.
func (d Demand) Value(duration float32) float32 {
	room := d.Rate * duration
	value := d.Weight * min(room, d.Backlog)
	// Whether the packet fits cannot be predicted, so the sign of the difference masks the value in place of a branch.
	tooSmall := uint32(int32(math.Float32bits(float32(room*vec.FitSlack)-d.Head)) >> 31)
	return math.Float32frombits(math.Float32bits(value) &^ tooSmall)
}

// Blocks holds many queues side by side, so that all can be valued at once. The zero value is ready for Reset.
type Blocks struct{ queues []vec.Queues }

// Reset makes room for so many queues, all of them empty.
func (b *Blocks) Reset(count int) {
	b.queues = vec.Resize(b.queues, vec.Blocks(count))
	clear(b.queues)
}

// Set takes all of a demand but its rate.
func (b *Blocks) Set(place int, d *Demand) {
	block := &b.queues[uint(place)/vec.Lanes]
	lane := uint(place) % vec.Lanes
	block.Weight[lane] = d.Weight
	block.Backlog[lane] = d.Backlog
	block.Head[lane] = d.Head
}

// Values sets dst to each queue's Value at its rate, for one duration after another.
func (b *Blocks) Values(dst, rates []vec.Real, durations []float32) {
	vec.Values(dst, b.queues, rates, durations)
}
