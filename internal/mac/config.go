// Package mac is the 802.11ax MAC of one BSS: contention, queues, aggregation, block acks, sounding
// and rate control. It calls the scheduler and the PHY, and reports to an observer.
//
// Only one exchange is on the air at a time, so each is a plain function that reads top to bottom
// and waits on the clock. Arrivals and lifetimes need no events: a queue catches up when looked at.
package mac

import (
	"time"

	"github.com/axsim/axsim/internal/channelmodel"
	"github.com/axsim/axsim/internal/phy"
	"github.com/axsim/axsim/internal/traffic"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/scheduler"
)

// Config describes a BSS. In the limits, 0 means none.
type Config struct {
	Seed     uint64
	Stations int
	Radio    Radio

	TXOPLimit  time.Duration // 0: one data exchange per access
	MaxAMPDU   int           // in bytes; 0: no aggregation
	Window     int           // of the block-ack agreements, at most MaxWindow
	MaxUsers   int
	RetryLimit int // attempts per MPDU
	QueueLimit int // packets
	Lifetime   time.Duration
	Sounding   Sounding

	Scheduler scheduler.Scheduler
	Objective scheduler.Objective
	Flows     []Flow
	Observer  records.Observer
}

// Radio describes the transmitters, the receivers and what lies between them.
type Radio struct {
	MHz           int
	Timing        phy.Timing
	Antennas      int // of the AP
	APPower       phy.DBm
	StationPower  phy.DBm
	NoiseFigureDB float64
	EVMDB         float64
	MCS           phy.MCS // or AutoMCS
	TargetErrors  float64 // the MPDU error rate that rate control steers for
	Channel       channelmodel.Model
	ErrorFree     bool // no SINR is computed, and every frame that does not collide arrives
}

// AutoMCS leaves the MCS to rate control.
const AutoMCS phy.MCS = -1

// Sounding describes beamforming feedback.
type Sounding struct {
	Interval time.Duration
	Grouping int
	Coarse   bool
	Ideal    bool // the AP learns the exact channel, at the airtime of a real report
}

// Flow is one station's part of a traffic flow.
type Flow struct {
	Index     int // in the scenario
	Station   int
	Direction records.Direction
	AC        records.AccessCategory
	// Source gives the packets. Without one the flow is saturated, with packets of the given size.
	Source traffic.Source
	Bytes  int
}
