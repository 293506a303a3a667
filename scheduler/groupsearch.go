package scheduler

import (
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/radio/zfgroup"
)

// groupSearch chooses the stations and streams of an MU-MIMO group by what they would really carry. It counts
// zero-forcing on a few tones, the leakage that the reports' errors cause, the MCS steps, the queues, and the
// airtime that each user and stream adds.
type groupSearch struct {
	view  *queueView
	links *links

	// The terms of a search, which its caller sets.
	duration    float32 // at which queues are valued
	userCost    float32 // the value of the airtime that one more user takes
	streamCost  float32 // the same for one more HE-LTF
	freeStreams int     // the HE-LTFs that the PPDU has anyway

	list                   streamList
	group                  zfgroup.Group
	choice                 zfgroup.Choice
	worth                  zfgroup.Worth // groupWorth, bound once so that a search does not allocate
	gains, leaks, ceilings []float32     // by candidate, for zfgroup.Link
	candidates             []candidateTerms
	byteRate               float32 // of the RU, for one bit per tone
	perTone                float32 // 1 / the number of tones probed
	start                  []int
	members                []member
}

// candidateTerms is what groupWorth needs of a candidate's station.
type candidateTerms struct {
	weight, backlog, head float32
	table                 *rateTable
}

const (
	// spareRateWorth is what a rate is worth beyond the backlog. Where all queues fit, it leads to a shorter PPDU.
	spareRateWorth = 0.03
	// costShare is how much of a member's overhead counts against it. A station that is left out still
	// costs that overhead later. It was tuned on seeds 1 to 24.
	costShare = 0.5
)

func (g *groupSearch) setUp(view *queueView, links *links) {
	g.view = view
	g.links = links
	g.worth = g.groupWorth
}

// priceAirtime sets the costs of overhead, given the value that a second of airtime has lately carried.
func (g *groupSearch) priceAirtime(efficiency float32) {
	overhead := g.view.snapshot.Overhead
	price := costShare * efficiency
	g.userCost = price * float32(overhead.PerUser.Seconds())
	g.streamCost = price * float32(overhead.PerStream.Seconds())
}

// cost is the value of the airtime that a group's users and HE-LTFs add to the PPDU.
func (g *groupSearch) cost(users, streams int) float32 {
	return float32(users)*g.userCost + float32(max(streams-g.freeStreams, 0))*g.streamCost
}

// find returns the best group that it finds among some stations that have reports, and the group's worth.
// It polishes the group for so many rounds. The result is valid until the next search.
func (g *groupSearch) find(ru int, stations []int, maxUsers, rounds int) ([]member, float32) {
	link := g.load(ru, stations, maxUsers, rounds > 0)
	maxMisses := 1 + min(rounds, 1)
	g.group.Grow(&g.choice, link, g.worth, maxMisses)
	g.group.Polish(&g.choice, link, g.worth, rounds)
	return g.chosen(), g.choice.Worth
}

// addStreams gives each of the stations one stream, and then adds further streams while that helps.
func (g *groupSearch) addStreams(ru int, stations []int) []member {
	link := g.load(ru, stations, len(stations), false)
	g.start = g.start[:0]
	for candidate, stream := range g.list.streams {
		if stream.mode == 0 {
			g.start = append(g.start, candidate)
		}
	}
	g.group.Extend(&g.choice, link, g.worth, g.start)
	return g.chosen()
}

// load makes the stations' streams the candidates.
func (g *groupSearch) load(ru int, stations []int, maxUsers int, closely bool) zfgroup.Link {
	s := g.view.snapshot
	blocks := 1
	if closely {
		blocks = probedBlocks(ru)
	}
	pieces, tones := g.links.probes.first(ru, blocks)
	g.list.reset(s, maxUsers, tones)
	for _, station := range stations {
		g.list.add(s, station)
	}
	count := len(g.list.streams)
	g.group.Reset(len(pieces), count, s.MaxGroup, g.list.capacity())
	g.gains = vec.Resize(g.gains, count)
	g.leaks = vec.Resize(g.leaks, count)
	g.ceilings = vec.Resize(g.ceilings, count)
	g.candidates = vec.Resize(g.candidates, count)
	for candidate, stream := range g.list.streams {
		if candidate+1 < count {
			g.links.probes.of(s, g.list.streams[candidate+1], ru).Prefetch(0)
		}
		g.group.Load(candidate, g.links.probes.of(s, stream, ru), pieces, 1)
		g.gains[candidate], g.leaks[candidate] = g.links.inGroup(stream)
		queue := &g.view.queues[stream.station]
		g.ceilings[candidate] = queue.Weight * queue.Backlog
		g.candidates[candidate] = candidateTerms{
			weight:  queue.Weight,
			backlog: queue.Backlog,
			head:    queue.Head,
			table:   g.links.table(stream.station, ru),
		}
	}
	g.byteRate = g.links.byteRates[ru]
	g.perTone = 1 / float32(tones)
	return zfgroup.Link{Gains: g.gains, Leaks: g.leaks, Ceilings: g.ceilings, MaxBits: g.links.ceiling}
}

func (g *groupSearch) chosen() []member {
	g.members = g.members[:0]
	candidates, streams, capacities := g.list.byUser(g.choice.Members, g.choice.Rates)
	for i, candidate := range candidates {
		g.members = append(g.members, member{
			station: g.list.streams[candidate].station,
			streams: streams[i],
			rate:    float32(streams[i]) * g.rate(g.candidates[candidate].table, capacities[i]),
		})
	}
	return g.members
}

// rate turns a stream's capacity, summed over the probed tones, into bytes per second.
func (g *groupSearch) rate(table *rateTable, capacity float32) float32 {
	return g.byteRate * table.bitsAt(capacity*g.perTone-fading)
}

// groupWorth is a zfgroup.Worth: the value of what the members would be sent, less the cost of their overhead.
func (g *groupSearch) groupWorth(members []int, streamCapacities []float32) (total float32) {
	candidates, streams, capacities := g.list.byUser(members, streamCapacities)
	if candidates == nil {
		return impossible
	}
	bytesPerBit := g.byteRate * g.duration
	perTone := g.perTone
	streams = streams[:len(candidates)]
	capacities = capacities[:len(candidates)]
	for i, candidate := range candidates {
		own := &g.candidates[candidate]
		room := float32(streams[i]) * bytesPerBit * own.table.bitsAt(capacities[i]*perTone-fading)
		switch {
		case room >= own.backlog:
			total += own.weight * own.backlog * (1 - spareRateWorth*own.backlog/room)
		case room >= own.head:
			total += own.weight * room * (1 - spareRateWorth)
		}
	}
	return total - g.cost(len(candidates), len(members))
}
