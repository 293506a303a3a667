// Package experiment runs a grid of scenarios over seeds, stores each run as it ends, and sums them up.
//
// A point is one combination of the varied values. If keys are tuned, each point has several candidates,
// which are combinations of the tuned values. A cell is one point with one candidate and one seed. In a
// sweep a cell is one run, and in a capacity search it is the runs of one search. An experiment first
// measures the cells for tuning, picks each point's best candidate, and then measures the cells that it reports.
package experiment

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/axsim/axsim/cmd/axsim/internal/capacity"
	"github.com/axsim/axsim/cmd/axsim/internal/external"
	"github.com/axsim/axsim/internal/input/badinput"
	"github.com/axsim/axsim/internal/output/report"
	"github.com/axsim/axsim/scenarios"
)

// Limits of an experiment.
const (
	maxScenarios = 100_000 // points times candidates
	maxRuns      = 1_000_000
)

// Design is an experiment as the user asks for it.
type Design struct {
	Source   *scenarios.Source
	BuiltIn  bool     // the source is not a file of the user's
	Settings []string // KEY=VALUE, for every run
	Axes     []report.Axis
	Seeds    int
	Tuning   Tuning
	Search   *capacity.Search // nil for a sweep
}

// Plan is a design whose scenarios are all valid.
type Plan struct {
	Design
	Notes    []string // the scenarios' warnings
	External bool     // some run uses the external scheduler

	grid          grid
	points        int
	tuned         []grid // by point: the keys that are tuned there; nil if none is anywhere
	maxCandidates int
	steps         int // of the search's scale, and 1 in a sweep
	first         scenarios.Scenario
	digest        string // of all scenarios that were checked
	beyondProfile string // of the last scenario that is not standard
	sensesPerNode bool   // in some scenario
	program       *external.Program
	watched       []string // the files that decide the results, and that no run may change
	named         []string // other files that the program's command names
}

// NewPlan checks the scenario of every point and candidate.
func NewPlan(design Design) (*Plan, error) {
	p := &Plan{Design: design, grid: design.Axes, points: grid(design.Axes).size(), maxCandidates: 1, steps: 1}
	if p.Search != nil {
		p.Search.Scale.Key = canonical(p.Search.Scale.Key)
	}
	for _, step := range []func() error{p.checkKeys, p.layScale, p.layCandidates, p.checkSize, p.checkScenarios} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if p.first.Seed > math.MaxUint64-uint64(p.Seeds-1) {
		return nil, badinput.Errorf("%d seeds do not fit after seed %d", p.Seeds, p.first.Seed)
	}
	return p, nil
}

func (p *Plan) setKeys() (keys []string) {
	for _, setting := range p.Settings {
		key, _, _ := strings.Cut(setting, "=")
		keys = append(keys, canonical(key))
	}
	return keys
}

// changingKeys returns the keys that differ between runs.
func (p *Plan) changingKeys() []string {
	keys := p.keyColumns()
	if p.Search != nil {
		keys = append(keys, p.Search.Scale.Key)
	}
	return keys
}

// checkKeys refuses a key that two flags would both set.
func (p *Plan) checkKeys() error {
	varied := p.grid.keys()
	if p.Search != nil {
		varied = append(varied, p.Search.Scale.Key)
	}
	taken := p.setKeys()
	for _, key := range varied {
		if slices.Contains(taken, key) && key != "seed" {
			return badinput.Errorf("%s is varied, so it cannot be given a second time", key)
		}
		taken = append(taken, key)
	}
	if slices.Contains(p.changingKeys(), "seed") {
		return badinput.Errorf("the seed cannot be varied as a key; give the number of seeds with --seeds, " +
			"and the first with --seed")
	}
	if p.points > maxScenarios {
		return badinput.Errorf("the grid has more than %d settings", maxScenarios)
	}
	return p.Tuning.checkKeys(varied, p.setKeys())
}

func (p *Plan) layScale() error {
	if p.Search != nil {
		p.Search.Scale.Lay(func(setting string) bool {
			_, err := p.Source.Resolve(slices.Concat(p.Settings, p.grid.settings(0), []string{setting})...)
			return err == nil
		})
		p.steps = p.Search.Scale.Steps()
	}
	return nil
}

func (p *Plan) checkSize() error {
	if p.points*p.maxCandidates > maxScenarios {
		return badinput.Errorf("the grid has more than %d settings, counting the tuned values", maxScenarios)
	}
	mostSeeds := maxRuns / (p.points * p.runsPerCell())
	switch {
	case p.Seeds < 1 || p.Seeds > mostSeeds:
		return badinput.Errorf("--seeds must be from 1 to %d: an experiment has at most %d runs", mostSeeds, maxRuns)
	case p.Tuning.Seeds > maxRuns || p.Runs() > maxRuns:
		return badinput.Errorf("with its tuning the experiment has more than %d runs", maxRuns)
	}
	return nil
}

// checkedRuns yields one seed's runs of every point and candidate. Of a search, it yields those of the scan.
func (p *Plan) checkedRuns(yield func(Run) bool) {
	steps := []int{0}
	if p.Search != nil {
		steps = p.Search.ScanSteps()
	}
	for point := range p.points {
		for candidate := range p.candidates(point) {
			for _, step := range steps {
				if !yield(Run{point: point, candidate: candidate, step: step}) {
					return
				}
			}
		}
	}
}

func (p *Plan) checkScenarios() error {
	all := sha256.New()
	seen := map[[sha256.Size]byte]Run{}
	var notes noteCounts
	for run := range p.checkedRuns {
		s, err := p.resolve(run)
		if err == nil {
			err = p.checkColumns(&s)
		}
		if err != nil {
			return p.blame(run, err)
		}
		if run == (Run{}) {
			p.first = s
		}
		text, err := json.Marshal(s)
		if err != nil {
			return err
		}
		all.Write(text)
		sum := sha256.Sum256(text)
		if twin, repeated := seen[sum]; repeated {
			return badinput.Errorf("the runs with %s and with %s are the same", p.describe(twin), p.describe(run))
		}
		seen[sum] = run
		p.External = p.External || external.Copies(&s) > 0
		p.sensesPerNode = p.sensesPerNode || s.SensesPerNode()
		if !s.IsStandard() {
			p.beyondProfile = report.ProfileBeyond(&s)
		}
		p.watched = appendNew(p.watched, s.Files()...)
		notes.add(s.Notes(), p.describe(run))
	}
	p.Notes = notes.sentences(len(seen), p.changingKeys())
	p.digest = hex.EncodeToString(all.Sum(nil)[:16])
	return nil
}

func (p *Plan) blame(run Run, err error) error {
	if where := p.describe(run); where != "" {
		return fmt.Errorf("%w\nin the run with %s", err, where)
	}
	return err
}

// checkColumns refuses to search or tune for a figure that means nothing in a scenario.
func (p *Plan) checkColumns(s *scenarios.Scenario) error {
	if p.Search == nil {
		return p.Tuning.Goal.Column.Check(s)
	}
	for _, requirement := range p.Search.Requirements {
		if err := requirement.Column.Check(s); err != nil {
			return err
		}
	}
	return nil
}

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// SetProgram makes the external scheduler part of the experiment, with its files and some more that it reads.
func (p *Plan) SetProgram(program *external.Program, files []string) {
	p.program = program
	code, data := program.Files()
	p.watched = appendNew(p.watched, slices.Concat(code, files)...)
	p.named = data
}

// Traced reports whether runs write traces.
func (p *Plan) Traced() bool { return len(p.first.Traces) > 0 }
