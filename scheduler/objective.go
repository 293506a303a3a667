package scheduler

// Objective says what a scheduler should maximise, by giving each station's bytes a weight.
type Objective string

// The objectives.
const (
	SumRate          Objective = "sum-rate"          // every byte counts the same, as in the paper
	ProportionalFair Objective = "proportional-fair" // 1 / average throughput
	Delay            Objective = "delay"             // the age of the oldest packet
)

// Weight returns the worth of one of the station's bytes.
func (o Objective) Weight(station *Station) float64 {
	switch o {
	case ProportionalFair:
		return 1 / (station.Throughput + 1e-20) // finite for a station never served
	case Delay:
		return station.Wait.Seconds() + 1e-6 // positive for a packet that has just come
	default:
		return 1
	}
}
