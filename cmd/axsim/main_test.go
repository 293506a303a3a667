package main

import (
	"errors"
	"os/exec"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"axsim": main}) }

func TestCommands(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// refuses runs axsim, which must exit with 2.
			"refuses": func(ts *testscript.TestScript, _ bool, args []string) {
				err := ts.Exec("axsim", args...)
				if exit, is := errors.AsType[*exec.ExitError](err); !is || exit.ExitCode() != 2 {
					ts.Fatalf("got %v, want exit status 2", err)
				}
			},
		},
	})
}
