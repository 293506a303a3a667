package queue

import (
	"slices"
	"testing"
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/sim"
)

func TestFifoAgreesWithASlice(t *testing.T) {
	var f fifo
	var want []int32
	var pushed int64
	rng := sim.Stream(1, "fifo")
	for range 400 {
		for range rng.IntN(8) {
			bytes := 1 + rng.Int32N(MaxMSDU)
			count := 1 + rng.IntN(60)
			want = append(want, slices.Repeat([]int32{bytes}, count)...)
			f.push(pushed, make([]time.Duration, count), MaxFlows-1, bytes)
			pushed += int64(count)
		}
		for range min(rng.IntN(200), len(want)) {
			first, _ := f.front()
			if first.Bytes != want[0] || first.Flow != MaxFlows-1 || first.ID != pushed-int64(len(want)) {
				t.Fatalf("the first packet is %+v; want %d bytes", first, want[0])
			}
			f.pop(1)
			want = want[1:]
		}
		n := rng.IntN(300)
		sum := 0
		for _, bytes := range want[:min(n, len(want))] {
			sum += dot11.Padded(SubframeBytes(int(bytes)))
		}
		if f.size != len(want) || f.bytesOfFirst(n) != sum {
			t.Fatalf("%d packets, the first %d of %d bytes; want %d and %d", f.size, n, f.bytesOfFirst(n), len(want), sum)
		}
	}
}
