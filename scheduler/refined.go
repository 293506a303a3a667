package scheduler

import (
	"math"
	"slices"
)

// refined values a plan by what it would really carry (groupsearch.go). It lays out equal RUs, and gives each
// in turn to a group or to one station. It remembers the RU size and the duration that suited a like number of
// stations, and tries a neighbouring size now and then. The search deepens with the length of the PPDU, so its
// cost per simulated second stays level.
//
// With fullBandOnly it is the scheduler either. A group must then fill its PPDU, so each PPDU is single-user
// MIMO, pure OFDMA or full-band MU-MIMO.
type refined struct {
	budget       float32
	fullBandOnly bool
	queueView
	links  links
	groups groupSearch

	// precedents holds a precedent for each search: that over RU sizes, and then that on each of band.widths.
	precedents precedents[[]precedent]

	winner layout // the best of all searches
	best   layout // the best of this search
	trial  layout

	candidates  []int     // for a group
	aloneValues []float32 // by station
	single      [1]member
}

// Long PPDUs are rare, so they get more search. These durations are in seconds, at a budget of 1.
const (
	// Above widerSearch, each decision also tries the neighbouring RU sizes.
	widerSearch = 0.8e-3
	// Below widerSearch, one decision in explorePeriod tries one neighbour.
	explorePeriod = 4
	// Each perRound of duration allows one more round of adding, dropping and swapping members, up to maxRounds.
	perRound  = 1.5e-3
	maxRounds = 3
)

// heldUpWorth is what a byte behind a stalled window counts for. A few retries free all those bytes, but at
// face value the retries would lose to any full window until they expired. It was tuned on seeds 1 to 24.
const heldUpWorth = 0.9

// candidatesPerAntenna bounds the stations that the search for a group looks at.
const candidatesPerAntenna = 4

// The steps from one RU size to the next.
const (
	narrower = 1
	wider    = -1
)

func newRefined(config Config, fullBandOnly bool) *refined {
	return &refined{budget: float32(config.Budget), fullBandOnly: fullBandOnly}
}

func (*refined) UsesChannel() bool { return true }

func (r *refined) Schedule(s *Snapshot, plan *Plan) error {
	r.look(s)
	if r.aloneValues == nil {
		r.aloneValues = make([]float32, len(s.Stations))
		r.groups.setUp(&r.queueView, &r.links)
	}
	r.links.update(s, r.ready...)
	for _, station := range r.ready {
		r.queues[station].Backlog += heldUpWorth * float32(s.Stations[station].HeldUp)
	}
	r.favourOverdue()
	precedents := r.precedents.of(&r.queueView)
	if *precedents == nil {
		*precedents = slices.Repeat([]precedent{{duration: r.longest()}}, 1+len(r.widths))
	}

	// Where any RU may carry a group, efficiency changes smoothly from the whole band to narrower RUs, and one
	// search covers them all. Otherwise a full-band group is a peak of its own, and needs a search of its own.
	r.winner.efficiency = -1
	widest := 0
	if r.fullBandOnly || !r.uniform {
		widest = r.widestSize(r.heaviest)
		if r.sizes[widest].fillsPPDU {
			widest++
		}
		for i, width := range r.widths {
			if r.wanted(width, r.ready) {
				r.searchWidth(&(*precedents)[1+i], width)
			}
		}
	}
	r.searchSizes(&(*precedents)[0], widest)

	r.winner.copyTo(plan)
	r.shortenSIGB(s, plan)
	plan.Trim = true
	plan.Careful = true
	return nil
}

// favourOverdue raises the weight of each queue that has waited longer than the mean, in proportion to its wait.
// A queue that is not overloaded must be served in the end, so passing over a costly station saves little airtime. Yet
// its few bytes would lose to any group for tens of milliseconds, since an average throughput changes slowly.
func (r *refined) favourOverdue() {
	stations := r.snapshot.Stations
	var total, count float32
	for _, station := range r.ready {
		if st := &stations[station]; !st.Overloaded {
			total += float32(st.Wait)
			count++
		}
	}
	for _, station := range r.ready {
		wait := float32(stations[station].Wait)
		if stations[station].Overloaded || wait*count <= total {
			continue
		}
		r.queues[station].Weight *= wait * count / total
		if r.queues[station].Weight > r.queues[r.heaviest].Weight {
			r.heaviest = station
		}
	}
}

func (r *refined) beginSearch(last *precedent) {
	last.decisions++
	r.groups.priceAirtime(last.efficiency)
	r.best.efficiency = -1
}

func (r *refined) endSearch(last *precedent) {
	last.duration = r.best.duration
	last.efficiency = r.best.efficiency
	r.winner.keepIfBetter(&r.best)
}

// searchWidth tries a PPDU of one RU.
func (r *refined) searchWidth(last *precedent, width tiling) {
	r.beginSearch(last)
	r.try(width, last.duration)
	r.endSearch(last)
}

// searchSizes starts from the precedent's RU size, and moves to narrower or wider RUs while that helps.
func (r *refined) searchSizes(last *precedent, widest int) {
	narrowest := r.narrowestSize()
	if narrowest < widest {
		return
	}
	r.beginSearch(last)
	start := min(max(last.size, widest), narrowest)
	r.try(r.sizes[start], last.duration)
	last.size = start

	walk := func(step int) {
		size := start + step
		for size >= widest && size <= narrowest && r.try(r.sizes[size], r.guessDuration(step)) {
			last.size = size
			size += step
		}
	}
	thorough := r.best.duration*r.budget > widerSearch || last.decisions <= 2
	turn := last.decisions % (2 * explorePeriod)
	if thorough || turn == 0 {
		walk(narrower)
	}
	if thorough || turn == explorePeriod {
		walk(wider)
	}
	r.endSearch(last)
}

// narrowestSize returns the last RU size at which the users would fill more than half of the RUs that the
// heaviest station can use.
func (r *refined) narrowestSize() int {
	capabilities := &r.snapshot.Stations[r.heaviest].Capabilities
	for size := 1; size < len(r.sizes); size++ {
		usable := 0
		for _, ru := range r.sizes[size].rus {
			if capabilities.CanUse(ru) {
				usable++
			}
		}
		if usable >= 2*r.users() {
			return size - 1
		}
	}
	return len(r.sizes) - 1
}

// guessDuration returns the duration to try a neighbouring size at. A long PPDU ends when the block-ack
// windows are used up, which takes twice as long on RUs half as wide.
func (r *refined) guessDuration(step int) float32 {
	if step == narrower && r.best.duration > perRound {
		return min(2*r.best.duration, r.longest())
	}
	return r.best.duration
}

// try lays out some RUs, and once more if the duration that suits them is far from the guess.
// It reports whether it found the best layout of this search so far.
func (r *refined) try(tiling tiling, guess float32) bool {
	better := r.layOut(tiling, guess)
	found := r.trial.duration
	if better {
		found = r.best.duration
	}
	// A short PPDU is not worth a second search, unless the first was for a far longer one.
	farRatio := 1.5 + widerSearch/r.budget/max(found, guess)/2
	if found > farRatio*guess || found < guess/farRatio {
		return r.layOut(tiling, found) || better
	}
	return better
}

// layOut fills some RUs, valuing queues at a duration. It reports whether that is the best of this search so far.
func (r *refined) layOut(tiling tiling, duration float32) bool {
	if rate, _ := r.links.alone(r.heaviest, r.heaviestsRU(tiling)); rate > 0 {
		duration = r.roomForHeaviest(duration, rate)
	}
	r.groups.duration = min(duration, r.longest())

	r.trial.begin(&r.queueView)
	r.fill(tiling.rus, tiling.fillsPPDU)
	r.fill(tiling.rest, false)
	r.trial.finish(&r.queueView)
	return r.best.keepIfBetter(&r.trial)
}

// fill gives each RU in turn to some of the stations that are left.
func (r *refined) fill(rus []int, fillsPPDU bool) {
	for i, ru := range rus {
		users := min(len(r.trial.left), r.userLimit-len(r.trial.demands))
		if users == 0 {
			break
		}
		maxUsers := min(evenShare(users, len(rus)-i), r.snapshot.MaxGroup)
		r.trial.add(&r.queueView, ru, r.bestUse(ru, maxUsers, fillsPPDU))
	}
}

// bestUse returns the best group for an RU, or the best station alone. It returns none if no packet fits.
func (r *refined) bestUse(ru, maxUsers int, fillsPPDU bool) []member {
	single, singleValue := r.bestSingle(ru)
	mayShare := r.snapshot.RUs[ru].Shared && (fillsPPDU || !r.fullBandOnly)
	if maxUsers < 2 || !mayShare {
		return single
	}
	r.listCandidates(ru, fillsPPDU)
	if len(r.candidates) < 2 {
		return single
	}
	mostRounds := int(maxRounds*math.Sqrt(float64(r.budget)) + 0.5)
	rounds := min(int(r.groups.duration*r.budget/perRound), mostRounds)
	r.groups.freeStreams = r.trial.streams
	group, worth := r.groups.find(ru, r.candidates, maxUsers, rounds)
	if len(group) > 1 && worth > singleValue-r.groups.cost(1, r.single[0].streams) {
		return group
	}
	return single
}

// bestSingle returns the station that is worth most alone on an RU, as a group of one, and its value.
// It leaves the value of each station in r.aloneValues.
func (r *refined) bestSingle(ru int) (single []member, most float32) {
	r.single[0].streams = 1
	for _, station := range r.trial.left {
		rate, streams := r.links.alone(station, ru)
		value := r.value(station, rate, r.groups.duration)
		r.aloneValues[station] = value
		if value > most {
			r.single[0] = member{station: station, streams: streams, rate: rate}
			single = r.single[:]
			most = value
		}
	}
	return single, most
}

// listCandidates lists the stations that are left and may share the RU. Those that are worth most alone come
// first, and of very many it keeps only those.
func (r *refined) listCandidates(ru int, fillsPPDU bool) {
	r.candidates = r.candidates[:0]
	for _, station := range r.trial.left {
		if r.snapshot.Stations[station].Channel != nil && r.mayShare(station, ru, fillsPPDU) {
			r.candidates = append(r.candidates, station)
		}
	}
	r.candidates = keepHighest(r.candidates, r.aloneValues, candidatesPerAntenna*r.snapshot.MaxGroup)
}
