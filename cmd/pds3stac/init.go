package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/draft"
)

var initCommand = &cli.Command{
	Name:      "init",
	Usage:     "print a commented configuration drafted from the archive",
	ArgsUsage: "PATH...",
	Description: `The draft lists the data sets, their keywords and index columns with sample
values, and what the profile still needs. It converts as it is.

Examples:
   pds3stac init /archive/MROCR_8001 > pds3stac.yaml
   pds3stac init --profile pdssp /archive/MROCR_8001 > pds3stac.yaml
   pds3stac init --schema > pds3stac.schema.json`,
	Flags: []cli.Flag{
		&cli.StringFlag{Name: "profile",
			Usage: "list what `PROFILE` still needs: pdssp, stacplanet, stacplanet-1.1 or a file"},
		symlinksFlag(),
		rateFlag(),
		&cli.BoolFlag{Name: "schema", Usage: "print the JSON Schema of configuration files instead"},
	},
	Action: printDraft,
}

func printDraft(c *cli.Context) error {
	if c.Bool("schema") {
		_, err := c.App.Writer.Write(config.Schema)
		return err
	}
	if !c.Args().Present() {
		return usagef(c, "init needs a PATH")
	}
	volumes, err := discover(c, 1, func(f diag.Finding) { fmt.Fprintf(c.App.ErrWriter, "%s: %s\n", f.Severity, report.Plain(f.Error())) })
	if err != nil {
		return err
	}
	text, err := draft.Write(c.Context, volumes, c.String("profile"))
	if err == nil {
		err = requireAnswers(volumes...)
	}
	if err == nil {
		_, err = c.App.Writer.Write(text)
	}
	return err
}
