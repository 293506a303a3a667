package axsim_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/axsim/axsim"
	"github.com/axsim/axsim/internal/testkit"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/scenarios"
)

// load changes the default scenario by settings, which spaces separate.
func load(t testing.TB, settings string) scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(scenarios.DefaultName, strings.Fields(settings)...)
	testkit.Must(t, err)
	return s
}

func simulate(t testing.TB, settings string, options ...axsim.Option) axsim.Result {
	t.Helper()
	result, err := axsim.Run(t.Context(), load(t, settings), options...)
	testkit.Must(t, err)
	return result
}

func goodput(t testing.TB, settings string) float64 {
	t.Helper()
	return float64(simulate(t, settings).Down.Goodput)
}

// recorder keeps every record.
type recorder struct {
	packets []records.Packet
	ppdus   []records.PPDU
}

func (r *recorder) Packet(p *records.Packet) { r.packets = append(r.packets, *p) }

func (r *recorder) PPDU(p *records.PPDU) {
	r.ppdus = append(r.ppdus, *p)
	r.ppdus[len(r.ppdus)-1].Users = slices.Clone(p.Users)
}

func record(t testing.TB, settings string, options ...axsim.Option) (*recorder, axsim.Result) {
	t.Helper()
	r := new(recorder)
	return r, simulate(t, settings, append(options, axsim.WithObserver(r))...)
}

// dataUsers lists the users of all data PPDUs.
func (r *recorder) dataUsers() (users []records.User) {
	for _, p := range r.ppdus {
		if p.Frame == records.Data {
			users = append(users, slices.DeleteFunc(slices.Clone(p.Users), func(u records.User) bool { return u.Null })...)
		}
	}
	return users
}
