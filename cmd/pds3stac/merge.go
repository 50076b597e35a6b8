package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/stacout"
)

var mergeCommand = &cli.Command{
	Name:      "merge",
	Usage:     "join catalogues that 'convert --part' wrote",
	ArgsUsage: "PART... -o DIR",
	Description: `DIR gets the same bytes as from one conversion of all the volumes. The parts
are only read, and must have been converted with the same configuration. All N
of them are needed, unless --partial is given.

Examples:
   pds3stac convert archive/ --part 1/2 -o parts/1
   pds3stac convert archive/ --part 2/2 -o parts/2
   pds3stac merge parts/1 parts/2 -o catalogue` + exitStatus,
	Flags: slices.Concat(outputFlags(), []cli.Flag{
		&cli.BoolFlag{Name: "partial", Usage: "go on although some of the N parts are not named"},
	}, reportFlags()),
	Action: reporting(runMerge),
}

func runMerge(c *cli.Context, findings *report.Report) error {
	if !c.Args().Present() {
		return usagef(c, "merge needs a PART")
	}
	options, err := outputOptions(c)
	if err != nil {
		return err
	}
	options.Report = findings.Add
	result, err := stacout.Merge(c.Context, c.Args().Slice(), c.String("output"), options)
	if err != nil {
		findings.Print(c.App.ErrWriter)
		return err
	}
	return summarise(c, findings, convert.Counts{}, result)
}
