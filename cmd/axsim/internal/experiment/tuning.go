package experiment

import (
	"slices"
	"strings"

	"github.com/axsim/axsim/internal/input/badinput"
	"github.com/axsim/axsim/internal/output/report"
)

// Tuning names the keys that each point may have at their best.
type Tuning struct {
	Keys  []TunedKey
	Seeds int
	Goal  Goal
}

// TunedKey is a key with the values to try.
type TunedKey struct {
	report.Axis
	Schedulers []string `json:"schedulers,omitempty"` // nil for all that no other entry of this key names
}

// ParseTunedKey reads KEY=V1,V2, or SCHEDULER,SCHEDULER:KEY=V1,V2.
func ParseTunedKey(text string) (tuned TunedKey, err error) {
	beforeValues, _, _ := strings.Cut(text, "=")
	if names, _, found := strings.Cut(beforeValues, ":"); found {
		text = text[len(names)+1:]
		for name := range strings.SplitSeq(names, ",") {
			tuned.Schedulers = append(tuned.Schedulers, strings.ToLower(strings.TrimSpace(name)))
		}
	}
	tuned.Axis, err = parseAxis("--tune", text)
	return tuned, err
}

func (t *Tuning) keys() (keys []string) {
	for _, tuned := range t.Keys {
		keys = appendNew(keys, tuned.Key)
	}
	return keys
}

func (t *Tuning) checkKeys(varied, set []string) error {
	type claim struct{ key, scheduler string }
	claimed := map[claim]bool{}
	for _, tuned := range t.Keys {
		schedulers := tuned.Schedulers
		if schedulers == nil {
			schedulers = []string{""}
		}
		for _, scheduler := range schedulers {
			// --set may give the value for the schedulers that an entry does not name.
			setForAll := scheduler == "" && slices.Contains(set, tuned.Key)
			if setForAll || slices.Contains(varied, tuned.Key) || claimed[claim{tuned.Key, scheduler}] {
				return badinput.Errorf("%s is tuned, so it cannot be given a second time", tuned.Key)
			}
			claimed[claim{tuned.Key, scheduler}] = true
		}
	}
	return nil
}

// gridFor returns the keys that are tuned for a scheduler.
func (t *Tuning) gridFor(scheduler string) (g grid) {
	for _, key := range t.keys() {
		own := slices.IndexFunc(t.Keys, func(k TunedKey) bool {
			return k.Key == key && slices.Contains(k.Schedulers, scheduler)
		})
		if own < 0 {
			own = slices.IndexFunc(t.Keys, func(k TunedKey) bool { return k.Key == key && k.Schedulers == nil })
		}
		if own >= 0 {
			g = append(g, t.Keys[own].Axis)
		}
	}
	return g
}

// layCandidates gives each point the tuned keys of its scheduler.
func (p *Plan) layCandidates() error {
	if len(p.Tuning.Keys) == 0 {
		return nil
	}
	if p.Tuning.Seeds < 1 {
		return badinput.Errorf("--tune-seeds must be at least 1")
	}
	var tuned []grid
	var schedulers []string
	for point := range p.points {
		untuned := Run{point: point}
		s, err := p.resolve(untuned)
		if err != nil {
			return p.blame(untuned, err)
		}
		schedulers = appendNew(schedulers, s.Scheduler.Name)
		tuned = append(tuned, p.Tuning.gridFor(s.Scheduler.Name))
		p.maxCandidates = max(p.maxCandidates, tuned[point].size())
	}
	p.tuned = tuned
	for _, key := range p.Tuning.Keys {
		for _, name := range key.Schedulers {
			if !slices.Contains(schedulers, name) {
				return badinput.Errorf("--tune names the scheduler %.60q, but the experiment has only %s",
					name, strings.Join(schedulers, ", "))
			}
		}
	}
	return nil
}

func (p *Plan) tunedAt(point int) grid {
	if p.tuned == nil {
		return nil
	}
	return p.tuned[point]
}

func (p *Plan) candidates(point int) int { return p.tunedAt(point).size() }

// tunedLabels returns a cell's value of each tuned key, and "" for a key that its scheduler does not tune.
func (p *Plan) tunedLabels(c cell) (labels []string) {
	own := p.tunedAt(c.point)
	values := unquoted(own.values(c.candidate))
	for _, key := range p.Tuning.keys() {
		label := ""
		if axis := own.find(key); axis >= 0 {
			label = values[axis]
		}
		labels = append(labels, label)
	}
	return labels
}

// tuningCells lists the cells of the points that have a choice, with the seed varying fastest.
func (p *Plan) tuningCells() (cells []cell) {
	for point := range p.tuned {
		candidates := p.candidates(point)
		for candidate := 0; candidates > 1 && candidate < candidates; candidate++ {
			for seed := range p.Tuning.Seeds {
				cells = append(cells, cell{point: point, candidate: candidate, seed: seed, tuning: true})
			}
		}
	}
	return cells
}
