// Package medium gives out the air to EDCA functions that all sense the same. It knows nothing of frames:
// a winner gets a [TXOP], and spends it as it likes.
//
// Nodes that all hear each other, and nobody else, share one Medium. A node that senses for itself has its own, which
// learns of other nodes through [Medium.Freeze] and [Medium.Resume].
//
// No event marks a backoff slot. Whenever something changes, the medium works out who would start first, and when.
package medium

import (
	"math/rand/v2"
	"time"

	"github.com/axsim/axsim/mac/internal/edca"
	"github.com/axsim/axsim/sim"
)

// Sender is what stands behind an EDCA function.
type Sender interface {
	// ReadyAt returns when the sender next has something to send: now or earlier if it has already.
	// The medium remembers the answer until the sender transmits, or its contender is refreshed.
	ReadyAt(now time.Duration) time.Duration
	// Transmit uses a TXOP, and reports whether its last exchange succeeded.
	Transmit(t *TXOP) bool
}

// Config holds the rules that all nodes share.
type Config struct {
	RetryLimit int // 0 for none
	// CollisionEIFS is what the nodes that overheard a collision add to their AIFS.
	CollisionEIFS time.Duration
}

// Medium is the channel, as its EDCA functions sense it.
type Medium struct {
	config     Config
	engine     *sim.Engine
	process    *sim.Process
	contenders []*Contender
	awake      []*Contender // those whose node does not sleep, in the same order
	due        []*Contender // those that start at the time for which the process is set
	outdated   []*Contender // those whose readiness must be asked for again
	busy       bool
	busyFrom   time.Duration // the start of the last TXOP
	idleFrom   time.Duration // the end of the last PPDU
	navEnd     time.Duration // of the nodes that did not hold the last TXOP; after a collision, the end of their EIFS
	txop       TXOP

	holding     bool          // one of its functions holds a TXOP
	frozen      bool          // CCA finds the channel busy
	sensedNAV   time.Duration // what nodes outside this medium have reserved
	sensedUntil time.Duration // the later of that and the end of EIFS
}

// New returns a medium that stays busy until Start.
func New(engine *sim.Engine, config Config) *Medium {
	m := &Medium{config: config, engine: engine, busy: true}
	m.process = engine.NewProcess(m.grant)
	m.txop = TXOP{engine: engine, process: m.process}
	return m
}

// Add adds an EDCA function of a node. Add those of one node together, in falling priority.
func (m *Medium) Add(sender Sender, node int, parameters edca.Parameters, random *rand.Rand) *Contender {
	c := &Contender{
		function:      edca.New(parameters, random),
		firstBoundary: sim.Never,
		medium:        m,
		sender:        sender,
		index:         len(m.contenders),
		node:          node,
	}
	m.contenders = append(m.contenders, c)
	m.awake = append(m.awake, c)
	c.Refresh()
	return c
}

// Start begins the contention.
func (m *Medium) Start() { m.contend() }

// BusyFrom returns the start of the last busy period.
func (m *Medium) BusyFrom() time.Duration { return m.busyFrom }

// Holding reports whether one of the medium's functions holds a TXOP.
func (m *Medium) Holding() bool { return m.holding }

// Freeze stops every backoff, since CCA has turned busy.
func (m *Medium) Freeze() {
	m.frozen = true
	if m.busy {
		return
	}
	m.busy = true
	m.navEnd = 0 // it would be that of the node's own last TXOP
	m.busyFrom = m.engine.Now()
	if m.busyFrom < m.sensedNAV { // the medium never was idle
		m.busyFrom = m.idleFrom
	}
	if len(m.due) > 0 {
		m.process.Start(sim.Never)
	}
}

// Resume lets the backoffs go on, since CCA has turned idle. Their AIFS starts once the NAV and EIFS have ended too.
func (m *Medium) Resume(navEnd, eifsEnd time.Duration) {
	m.frozen = false
	m.idleFrom = m.engine.Now()
	m.sensedNAV = navEnd
	m.sensedUntil = max(navEnd, eifsEnd)
	if !m.holding {
		m.contend()
	}
}

// contend finds the contenders that start first, and sets the process for that instant.
//
//	idle from    AIFS    slot slot slot
//	    |---------------|----|----|----|  start, with a backoff of 3
func (m *Medium) contend() {
	now := m.engine.Now()
	wasBusy := m.busy
	m.updateReadiness(now)

	earliest := sim.Never
	idleFrom := max(m.idleFrom, m.sensedUntil)
	due := m.due[:0]
	for _, c := range m.awake {
		if wasBusy { // bring the contender from the start of the last idle period to the end of the TXOP
			c.countDown(m.busyFrom)
			if c.foundBusy(m.busyFrom, m.idleFrom) {
				c.function.Draw()
			}
			c.noteNAV(m.navEnd)
		}
		c.firstBoundary = max(idleFrom, c.deferUntil) + c.function.AIFS()
		start := c.firstBoundary + c.function.Backoff()
		if ready := max(c.readyAt, now); ready > start {
			if ready > earliest || ready == sim.Never {
				continue
			}
			slots := (ready - c.firstBoundary + edca.Slot - 1) / edca.Slot
			start = c.firstBoundary + slots*edca.Slot
		}
		if start < earliest {
			earliest = start
			due = due[:0]
		}
		if start == earliest {
			due = append(due, c)
		}
	}
	m.due = due
	m.process.Start(earliest)
}

// updateReadiness asks the outdated contenders when they are ready, and leaves the medium idle.
func (m *Medium) updateReadiness(now time.Duration) {
	m.busy = true // a sender that is asked may refresh others, which must not start the contention again
	for i := 0; i < len(m.outdated); i++ {
		c := m.outdated[i]
		ready := c.sender.ReadyAt(now)
		stillReady := ready <= now && ready >= c.readyAt // it then keeps the time since which it has been ready
		if !stillReady {
			c.readyAt = ready
		}
		c.outdated = false
	}
	m.outdated = m.outdated[:0]
	m.busy = false
}

// grant is the medium's process. It runs the TXOPs of the contenders that are due.
func (m *Medium) grant() {
	now := m.engine.Now()
	m.busy = true
	winners := m.due[:0]
	for _, c := range m.due {
		c.readyAt = c.sender.ReadyAt(now) // its packets may have expired meanwhile
		if c.readyAt <= now {
			winners = append(winners, c)
		}
	}
	if len(winners) == 0 {
		m.busy = false
		m.contend()
		return
	}
	m.busyFrom = now
	m.holding = true
	m.serve(winners)
	m.holding = false
	if m.txop.runEnded || m.frozen {
		return
	}
	// TXOPs that collide do not move the engine's clock, so it has to catch up with the longest.
	if m.process.Wait(max(0, m.idleFrom-m.engine.Now())) {
		m.contend()
	}
}

// serve lets each node's first winner transmit. Its other winners lose an internal collision.
func (m *Medium) serve(winners []*Contender) {
	t := &m.txop
	collision := winners[0].node != winners[len(winners)-1].node
	for i, c := range winners {
		c.Refresh()
		if i > 0 && c.node == winners[i-1].node {
			c.backOff(false)
			continue
		}
		t.begin(m.busyFrom, c.readyAt, collision)
		c.backOff(c.sender.Transmit(t))
		m.idleFrom = max(m.idleFrom, t.lastPPDUEnd)
		m.markHolder(c, max(t.now, t.eifsEnd))
	}
	switch {
	case collision && m.config.CollisionEIFS > 0:
		m.navEnd = m.idleFrom + m.config.CollisionEIFS
	case collision: // nobody decoded a Duration field
	case t.navReset:
		m.navEnd = 0
	default: // a NAV only grows (IEEE 802.11-2020, 10.3.2.4)
		m.navEnd = max(m.navEnd, t.navEnd)
	}
}

// markHolder exempts all contenders of the holder's node from the NAV. They defer until its own TXOP is over.
func (m *Medium) markHolder(holder *Contender, until time.Duration) {
	first := holder.index
	for first > 0 && m.contenders[first-1].node == holder.node {
		first--
	}
	for _, c := range m.contenders[first:] {
		if c.node != holder.node {
			break
		}
		c.deferUntil = until
		c.heldTXOP = true
	}
}
