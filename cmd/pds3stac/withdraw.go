package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/stacout"
)

var withdrawCommand = &cli.Command{
	Name:      "withdraw",
	Usage:     "remove a volume or a collection from a catalogue",
	ArgsUsage: "DIR --volume NAME | --collection ID",
	Description: `Removes the items with their browse copies, and brings back the versions that they
had superseded. With both flags, it removes what is of both. The archive is not read.

Examples:
   pds3stac withdraw catalogue --volume MROCR_8001 --dry-run
   pds3stac withdraw catalogue --collection mro-m-crism-5-rdr-mptargeted-v1.0` + exitStatus,
	Flags: append([]cli.Flag{
		// These are lists, so that a second name is refused and does not replace the first.
		&cli.StringSliceFlag{Name: "volume", Usage: "the volume's `NAME`, or the folder that it was converted from"},
		&cli.StringSliceFlag{Name: "collection", Usage: "the collection's `ID`"},
		dryRunFlag(),
		workersFlag("work on `N` items at a time", defaultWorkers),
	}, reportFlags()...),
	Action: reporting(runWithdraw),
}

func runWithdraw(c *cli.Context, findings *report.Report) error {
	volumes, collections := c.StringSlice("volume"), c.StringSlice("collection")
	switch {
	case c.NArg() != 1:
		return usagef(c, "withdraw needs one DIR")
	case len(volumes) > 1 || len(collections) > 1:
		return usagef(c, "withdraw takes one volume and one collection at a time")
	case slices.Contains(volumes, "") || slices.Contains(collections, ""):
		return usagef(c, "the name of a volume or collection cannot be empty")
	case len(volumes)+len(collections) == 0:
		return usagef(c, "withdraw needs --volume NAME or --collection ID")
	}
	chosen := stacout.Withdrawal{Volume: strings.Join(volumes, ""), Collection: strings.Join(collections, "")}
	options := stacout.Options{
		DryRun: c.Bool("dry-run"), Workers: c.Int("workers"), Report: findings.Add, Changed: dryRunListing(c),
	}
	result, err := stacout.Withdraw(c.Context, c.Args().First(), chosen, options)
	if err != nil {
		findings.Print(c.App.ErrWriter)
		return err
	}
	err = finish(c, findings,
		report.Count{Name: "added", N: result.Added},
		report.Count{Name: "changed", N: result.Changed},
		report.Count{Name: "removed", N: result.Removed})
	printChanges(c, c.Args().First(), result)
	return err
}
