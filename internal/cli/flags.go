package cli

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/axsim/axsim/internal/badinput"
	"github.com/axsim/axsim/scenarios"
)

// scenarioFlags choose and change a scenario.
type scenarioFlags struct {
	command *cobra.Command
	sets    []string
	seed    uint64
}

func (f *scenarioFlags) addTo(command *cobra.Command) {
	f.command = command
	command.Args = cobra.MaximumNArgs(1)
	command.Flags().StringArrayVar(&f.sets, "set", nil, "change a scenario key: `KEY=VALUE`, as in traffic.0.rate=5Mbps (repeatable)")
	command.Flags().Uint64Var(&f.seed, "seed", 0, "the random seed, in place of the scenario's")
}

func (f *scenarioFlags) settings() []string {
	if f.command.Flags().Changed("seed") {
		return append(f.sets[:len(f.sets):len(f.sets)], "seed="+strconv.FormatUint(f.seed, 10))
	}
	return f.sets
}

func (a *app) open(args []string) (*scenarios.Source, error) {
	source, err := scenarios.Open(append(args, scenarios.DefaultName)[0])
	if err == nil {
		a.warn(source.Notes)
	}
	return source, err
}

func (a *app) load(args []string, flags *scenarioFlags) (scenarios.Scenario, error) {
	source, err := a.open(args)
	if err != nil {
		return scenarios.Scenario{}, err
	}
	return source.Resolve(flags.settings()...)
}

// outputFlags say where results go.
type outputFlags struct {
	out         string
	force, json bool
}

func (f *outputFlags) addTo(command *cobra.Command, outUsage string) {
	command.Flags().StringVar(&f.out, "out", "", outUsage)
	command.Flags().BoolVar(&f.force, "force", false, "replace earlier results there")
	command.Flags().BoolVar(&f.json, "json", false, "print the result as JSON")
	command.PreRunE = func(*cobra.Command, []string) error {
		if command.Flags().Changed("out") && f.out == "" {
			return badinput.Errorf("--out is empty")
		}
		return nil
	}
}
