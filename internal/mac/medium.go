package mac

import (
	"math/rand/v2"
	"time"

	"github.com/axsim/axsim/internal/sim"
	"github.com/axsim/axsim/records"
)

// sender is what contends for the medium.
type sender interface {
	// readyAt returns when it next has something to send: now or earlier if it has already.
	readyAt(now time.Duration) time.Duration
	// transmit uses a TXOP, and reports whether its last exchange succeeded.
	transmit(t *txop) bool
}

// EDCA holds the contention parameters of one access category.
type EDCA struct{ AIFSN, CWMin, CWMax int }

// defaultEDCA is indexed by access category.
var defaultEDCA = [...]EDCA{
	records.Background: {7, 15, 1023}, records.BestEffort: {3, 15, 1023},
	records.Video: {2, 7, 15}, records.Voice: {2, 3, 7},
}

// contender is one EDCA function.
type contender struct {
	sender sender
	node   int // the contenders of one node never collide on the air
	edca   EDCA
	rng    *rand.Rand

	cw, backoff int           // in slots
	resume      time.Duration // when its own timeout ends
	ready       time.Duration // as last asked
	first       time.Duration // the first slot boundary of this idle period
	at          time.Duration // when it would start
}

// settle draws the next backoff.
func (c *contender) settle(succeeded bool) {
	if c.cw = min(2*c.cw+1, c.edca.CWMax); succeeded {
		c.cw = c.edca.CWMin
	}
	c.backoff = c.rng.IntN(c.cw + 1)
}

// medium gives out the air. Every node hears every other.
type medium struct {
	engine     *sim.Engine
	timer      *sim.Timer
	contenders []*contender // those of one node are adjacent, in falling priority
	winners    []*contender
	busyFrom   time.Duration
	idleSince  time.Duration
	txop       txop
}

func newMedium(engine *sim.Engine, observer records.Observer) *medium {
	m := &medium{engine: engine, txop: txop{engine: engine, observer: observer}}
	m.timer = engine.NewTimer(m.grant)
	return m
}

func (m *medium) add(s sender, node int, edca EDCA, rng *rand.Rand) {
	c := &contender{sender: s, node: node, edca: edca, rng: rng}
	c.settle(true)
	m.contenders = append(m.contenders, c)
}

// plan sets the timer for the first contender's start.
//
//	idle since   AIFS    slot slot slot
//	    |---------------|----|----|----|  start, with a backoff of 3
func (m *medium) plan() {
	now, earliest := m.engine.Now(), sim.Never
	for _, c := range m.contenders {
		wasEmpty := c.ready > m.busyFrom
		c.ready = c.sender.readyAt(now)
		if wasEmpty && c.backoff == 0 && c.ready < m.idleSince { // a packet found the medium busy
			c.backoff = c.rng.IntN(c.cw + 1)
		}
		c.first = max(m.idleSince, c.resume) + sifs + time.Duration(c.edca.AIFSN)*slot
		c.at = c.first + time.Duration(c.backoff)*slot
		if from := max(c.ready, now); from == sim.Never {
			c.at = sim.Never
		} else if from > c.at {
			c.at = c.first + (from-c.first+slot-1)/slot*slot
		}
		earliest = min(earliest, c.at)
	}
	m.timer.Set(earliest)
}

func (m *medium) grant() {
	now := m.engine.Now()
	m.winners = m.winners[:0]
	for _, c := range m.contenders {
		if c.at == now && c.sender.readyAt(now) <= now { // its packets may have expired meanwhile
			m.winners = append(m.winners, c)
		}
	}
	if len(m.winners) > 0 {
		for _, c := range m.contenders {
			if now >= c.first { // EDCA counts down at each slot boundary, the first included
				c.backoff = max(0, c.backoff-1-int((now-c.first)/slot))
			}
		}
		m.busyFrom = now
		if m.serve(); m.txop.over || !m.engine.Wait(max(0, m.idleSince-m.engine.Now())) {
			return
		}
	}
	m.plan()
}

// serve lets each node's first winner transmit. Its others lose an internal collision.
func (m *medium) serve() {
	jammed := m.winners[0].node != m.winners[len(m.winners)-1].node
	for i, c := range m.winners {
		if i > 0 && c.node == m.winners[i-1].node {
			c.settle(false)
			continue
		}
		m.txop.begin(m.busyFrom, jammed)
		succeeded := c.sender.transmit(&m.txop)
		c.settle(succeeded)
		m.idleSince, c.ready = max(m.idleSince, m.txop.quietFrom), 0
		for _, sibling := range m.contenders {
			if !succeeded && sibling.node == c.node {
				sibling.resume = m.txop.now
			}
		}
	}
}
