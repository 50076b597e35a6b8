package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
)

// rateFlag belongs to the commands that may ask a server for many files.
func rateFlag() cli.Flag {
	const least = 0.001
	return &cli.Float64Flag{Name: "rate", Usage: "send a host at most `N` requests a second", DefaultText: "no limit",
		Action: func(c *cli.Context, rate float64) error {
			if !(rate >= least) {
				return usagef(c, "--rate must be a number of requests a second, at least %v", least)
			}
			return nil
		}}
}

// discover finds the volumes of a command's arguments, to be read by a number of workers.
func discover(c *cli.Context, workers int, report diag.Reporter) ([]*volume.Volume, error) {
	options := discoveryOptions(c)
	options.Workers = workers
	return volume.Discover(c.Context, c.Args().Slice(), options, report)
}

func discoveryOptions(c *cli.Context) volume.Options {
	network := remote.New(c.Int("workers"), c.Float64("rate"), nil)
	return volume.Options{FollowSymlinks: c.Bool("follow-symlinks"), Network: network}
}

// shownPaths returns the arguments as a message may show them.
func shownPaths(c *cli.Context) string { return remote.Shown(c.Args().Slice()...) }

// requireAnswers fails if a request has, for a command whose output would not show the lack.
func requireAnswers(volumes ...*volume.Volume) error {
	for _, v := range volumes {
		for _, failure := range v.FS.Failures() {
			if !failure.Lasting {
				return fmt.Errorf("cannot read %s/%s: %w", v.Root, failure.Name, failure)
			}
		}
	}
	return nil
}
