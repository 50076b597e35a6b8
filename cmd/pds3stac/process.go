package main

import (
	"log"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
	"github.com/pds3stac/pds3stac/internal/requests/process"
)

var processCommand = &cli.Command{
	Name:      "process",
	Usage:     "run your commands on the products that requests in a folder name",
	ArgsUsage: "AREA --catalogue DIR -c FILE",
	Description: `A user writes AREA/requests/request_ID.xml:

   <REQUEST><REQID VALUE="ID"/><OBSID VALUE="ITEM"/><PROFILE VALUE="NAME"/></REQUEST>

NAME is a command under the key processing of the configuration. What it writes
becomes AREA/products/request_ID.zip, with a STAC item. The request ends in
AREA/processed/, beside request_ID.result.xml.

Examples:
   pds3stac process area --catalogue catalogue -c pds3stac.yaml
   pds3stac process area --catalogue catalogue -c pds3stac.yaml --watch

Exit status:
   0  no request failed, or --watch was ended by a signal
   1  a request failed
   2  the command could not run; the next run finishes the request in hand`,
	Flags: slices.Concat([]cli.Flag{
		&cli.StringFlag{Name: "catalogue", Aliases: []string{"catalog"}, TakesFile: true,
			Usage: "find the products in the catalogue in `DIR`"},
		pathFlag("config", "c", "take the commands from the configuration `FILE`"),
	}, watchFlags(), []cli.Flag{
		&cli.StringFlag{Name: "report", TakesFile: true,
			Usage: "write the findings of a pass to `FILE`: JSON, or by its ending .xml (JUnit), .sarif or .html"},
	}),
	Action: runProcess,
}

func runProcess(c *cli.Context) error {
	if err := checkRequestUsage(c); err != nil {
		return err
	}
	if c.String("catalogue") == "" || c.String("config") == "" {
		return usagef(c, "process needs --catalogue DIR and -c FILE")
	}
	area, err := process.Open(c.Args().First(), process.Options{
		Catalogue: c.String("catalogue"),
		Config:    c.String("config"),
		Log:       log.New(c.App.ErrWriter, "", 0),
	})
	if err != nil {
		return err
	}
	defer area.Close()
	var requests tally
	return runPasses(c, func(c *cli.Context, findings *report.Report) error {
		requests.begin()
		err := area.Pass(c.Context, findings.Add, func(o folder.Outcome) { requests.add(c, o) })
		return requests.end(c, findings, err)
	})
}
