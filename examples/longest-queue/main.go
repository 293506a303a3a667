// Command longest-queue runs a scheduler of its own: the whole band goes to the longest queue.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/axsim/axsim"
	"github.com/axsim/axsim/scenarios"
	"github.com/axsim/axsim/scheduler"
)

type longestQueue struct{}

// UsesChannel is false, so the AP spends no airtime on sounding.
func (longestQueue) UsesChannel() bool { return false }

func (longestQueue) Schedule(s *scheduler.Snapshot, plan *scheduler.Plan) error {
	longest := s.Ready[0]
	for _, station := range s.Ready {
		if s.Stations[station].Backlog > s.Stations[longest].Backlog {
			longest = station
		}
	}
	plan.Assign(0, longest) // RU 0 is the whole band
	return nil
}

func main() {
	scenario := scenarios.Default()
	scenario.Duration = time.Second
	result, err := axsim.Run(context.Background(), scenario, axsim.WithScheduler("longest-queue", longestQueue{}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f Mb/s, p99 delay %.1f ms\n", result.Down.Goodput, result.Down.Delay.P99)
}
