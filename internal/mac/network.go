package mac

import (
	"math"
	"time"

	"github.com/axsim/axsim/internal/sim"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/scheduler"
)

const (
	categories = int(records.Voice) + 1
	apNode     = -1
)

// Network is a BSS that runs on an engine.
type Network struct {
	config     Config
	queueLimit int
	lifetime   time.Duration
	engine     *sim.Engine
	medium     *medium
	radio      *radio
	stations   []station
	queues     []*queue
	sounder    *sounder // nil if the scheduler needs none

	snapshot scheduler.Snapshot
	plan     scheduler.Plan
	burst    burst
	polls    polls
	solver   SolverTotals
	err      error

	packets      int64 // so far
	refused      packet
	packetRecord records.Packet
}

// SolverTotals sums the scheduler's SolverOutcomes.
type SolverTotals struct {
	Calls, Optimal int
	Gap            float64
}

// New sets up a network, which then runs with the engine.
func New(engine *sim.Engine, config Config) *Network {
	n := &Network{
		config: config, queueLimit: orNoLimit(config.QueueLimit), lifetime: orNoLimit(config.Lifetime),
		engine: engine, medium: newMedium(engine, config.Observer),
		radio: newRadio(config.Radio, config.Stations), stations: make([]station, config.Stations),
	}
	for i := range n.stations {
		n.stations[i] = station{index: i, errors: sim.Stream(config.Seed, "errors", i)}
		n.radio.look(&n.stations[i], 0) // as heard at association
	}
	if config.Scheduler.UsesChannel() {
		n.sounder = newSounder(n)
	}
	n.setUpSnapshot()
	for _, flow := range config.Flows {
		n.queueOf(flow).addFlow(flow)
	}

	n.medium.add(&beacons{}, apNode, beaconEDCA, sim.Stream(config.Seed, "beacon"))
	for ac := categories - 1; ac >= 0; ac-- {
		down := &downlink{net: n, ac: records.AccessCategory(ac), edca: defaultEDCA[ac]}
		for i := range n.stations {
			if q := n.stations[i].queues[ac]; q != nil {
				q.topUp(0)
				down.queues = append(down.queues, q)
			}
		}
		if len(down.queues) > 0 {
			n.medium.add(down, apNode, down.edca, sim.Stream(config.Seed, "backoff", apNode, ac))
		}
	}
	n.medium.plan()
	return n
}

func orNoLimit[T int | time.Duration](limit T) T {
	if limit == 0 {
		return math.MaxInt / 2
	}
	return limit
}

func (n *Network) queueOf(flow Flow) *queue {
	s := &n.stations[flow.Station]
	if s.queues[flow.AC] == nil {
		q := &queue{net: n, station: s, ac: flow.AC, nextArrival: sim.Never, deadline: sim.Never, lastArrival: -sim.Never / 2}
		q.service = newService(len(n.stations))
		s.queues[flow.AC], n.queues = q, append(n.queues, q)
	}
	return s.queues[flow.AC]
}

// CatchUp brings every queue up to the present.
func (n *Network) CatchUp() {
	for _, q := range n.queues {
		q.catchUp(n.engine.Now())
	}
}

// QueueBytes returns the bytes that wait to be sent or acknowledged, as of CatchUp.
func (n *Network) QueueBytes(station int, direction records.Direction) (bytes int64) {
	for _, q := range n.stations[station].queues {
		if q != nil && direction == records.Down {
			bytes += q.bytes
		}
	}
	return bytes
}

// Close reports the packets that are left once the engine has stopped. It returns the error that
// stopped it, if the network had one.
func (n *Network) Close() (SolverTotals, error) {
	for _, q := range n.queues {
		q.close(n.engine.Now())
	}
	return n.solver, n.err
}

func (n *Network) fail(t *txop, err error) {
	n.err, t.over = err, true
	n.engine.Stop()
}
