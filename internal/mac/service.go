package mac

import (
	"math"
	"time"

	"github.com/axsim/axsim/internal/phy"
	"github.com/axsim/axsim/internal/sim"
)

// service is what a scheduler is told of a queue's past.
type service struct {
	averaging      time.Duration // the time constant of throughput
	throughput     float64       // in bit/s, at servedAt
	servedAt       time.Duration
	airtime        time.Duration
	neglectedSince time.Duration // the arrival of the first packet that expired since servedAt
}

func (s *service) throughputAt(now time.Duration) float64 {
	return s.throughput * math.Exp(float64(s.servedAt-now)/float64(s.averaging))
}

// served counts bytes sent, not delivered: otherwise a station out of reach would take all the air.
func (s *service) served(now time.Duration, bytes int, airtime time.Duration) {
	s.throughput = s.throughputAt(now) + 8*float64(bytes)/s.averaging.Seconds()
	s.servedAt, s.neglectedSince = now, sim.Never
	s.airtime += airtime
}

// newService averages over at least one longest PPDU per station, so that the average still
// remembers a station's last turn when its next comes.
func newService(stations int) service {
	return service{averaging: max(100*time.Millisecond, time.Duration(stations)*phy.MaxPPDU), neglectedSince: sim.Never}
}
