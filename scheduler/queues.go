package scheduler

import (
	"math"
	"slices"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/solver/demand"
)

// queueView is a snapshot as the schedulers that value queues see it. Times are in seconds, rates are in
// bytes per second, and a value is a number of bytes times their weight.
type queueView struct {
	snapshot *Snapshot
	*band
	userLimit  int             // the most stations in a plan
	ready      []int           // the stations that may be served
	queues     []demand.Demand // by station, without a rate; look scales the weights so that the greatest is 1
	heaviest   int             // the station of greatest weight
	unpairable []bool          // by station: see markUnpairable
	timer      demand.Timer
}

func (v *queueView) look(s *Snapshot) {
	v.snapshot = s
	v.ready = s.Ready
	if v.band == nil {
		v.band = newBand(s)
		v.unpairable = make([]bool, len(s.Stations))
	}
	if v.fixedMCS {
		v.markUnpairable()
	}
	v.userLimit = v.maxUsers(s)
	v.queues = vec.Resize(v.queues, len(s.Stations))
	v.heaviest = s.Ready[0]
	for _, station := range s.Ready {
		if s.Stations[station].Weight > s.Stations[v.heaviest].Weight {
			v.heaviest = station
		}
	}
	clear(v.queues)
	for _, station := range s.Ready {
		st := &s.Stations[station]
		v.queues[station] = demand.Demand{
			Weight:  float32(st.Weight / s.Stations[v.heaviest].Weight),
			Backlog: float32(st.Backlog),
			Head:    float32(st.Head),
		}
	}
}

// markUnpairable marks the stations whose report is too poor to carry their fixed MCS even beside one orthogonal
// partner. The AP would shed them from any group, and a plan that had divided the band for groups would then carry less
// than one station on all of it.
func (v *queueView) markUnpairable() {
	s := v.snapshot
	for _, station := range s.Ready {
		st := &s.Stations[station]
		beamSNR := st.SNR * float64(s.MaxGroup)
		leak := beamSNR * st.ReportError / float64(max(s.MaxGroup-1, 1)) / (1 + st.Interference)
		sinr := st.MarginShared * beamSNR * (1 - st.ReportError) / (2 + leak)
		needed := s.fixedMCSCapacity(station, 0)
		v.unpairable[station] = needed > 0 && math.Log2(1+sinr)-fading < needed
	}
}

// mayShare reports whether a station may be in a group on an RU, which may fill its PPDU.
func (v *queueView) mayShare(station, ru int, fillsPPDU bool) bool {
	capable := v.uniform || v.snapshot.Stations[station].Capabilities.canShare(ru, fillsPPDU)
	return capable && !v.unpairable[station]
}

// served returns a station's queue at a rate in bytes per second.
func (v *queueView) served(station int, rate float32) demand.Demand {
	queue := v.queues[station]
	queue.Rate = rate
	return queue
}

// value returns what a station is worth at a rate, in a PPDU of the given duration.
func (v *queueView) value(station int, rate, duration float32) float32 {
	return v.served(station, rate).Value(duration)
}

// longest returns the limit of the data field, in seconds.
func (v *queueView) longest() float32 { return float32(v.snapshot.MaxDuration.Seconds()) }

// bestDuration returns the best duration for a plan's demands, and the value per second with it.
func (v *queueView) bestDuration(demands []demand.Demand, largestGroup int) (duration, efficiency float32) {
	overhead := v.snapshot.Overhead.Total(len(demands), largestGroup)
	return v.timer.BestDuration(demands, float32(overhead.Seconds()), v.longest())
}

// users returns the most stations that this plan can serve.
func (v *queueView) users() int { return min(len(v.ready), v.userLimit) }

// heaviestsRU returns the first of some RUs that the heaviest station can use, or the first if it can use none.
func (v *queueView) heaviestsRU(tiling tiling) int {
	usable := slices.IndexFunc(tiling.rus, v.snapshot.Stations[v.heaviest].Capabilities.CanUse)
	return tiling.rus[max(usable, 0)]
}

// roomForHeaviest lengthens a duration until the heaviest station's first packet fits at the given rate.
// Otherwise that station could starve.
func (v *queueView) roomForHeaviest(duration, rate float32) float32 {
	return min(max(duration, v.queues[v.heaviest].Head/rate), v.longest())
}

// evenShare returns how many users the next RU takes, if they are spread evenly over so many RUs.
func evenShare(users, rus int) int { return (users + rus - 1) / rus }

// impossible is the worth of a group that the AP cannot send. No search chooses a group of negative worth.
const impossible = -math.MaxFloat32

// asMatrix returns a channel in the form that the kernels take. The AP's reports already have that form.
func asMatrix(channel Channel) *vec.Matrix {
	if matrix, is := channel.(*vec.Matrix); is {
		return matrix
	}
	matrix := vec.NewMatrix(channel.Tones(), channel.Antennas())
	for tone := range matrix.Tones() {
		for antenna := range matrix.Antennas() {
			matrix.Set(tone, antenna, channel.At(tone, antenna))
		}
	}
	return matrix
}

// keepHighest returns so many stations of the highest priority, in falling order. Equals keep their order.
// It uses up the list.
func keepHighest(stations []int, priority []float32, count int) []int {
	kept := 0
	for _, station := range stations {
		place := kept
		kept = min(kept+1, count)
		for ; place > 0 && priority[stations[place-1]] < priority[station]; place-- {
			if place < count {
				stations[place] = stations[place-1]
			}
		}
		if place < count {
			stations[place] = station
		}
	}
	return stations[:kept]
}
