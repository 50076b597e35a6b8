package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/requests/delivery"
)

var ingestCommand = &cli.Command{
	Name:      "ingest",
	Usage:     "check and publish the volumes that providers deliver to a folder",
	ArgsUsage: "AREA -o DIR",
	Description: `A provider puts a volume in AREA/storage/FOLDER, and then writes
<request id="NAME" path_root="FOLDER"/> to AREA/requests/NAME.xml. The request
ends in AREA/processed/ or AREA/failed/, beside NAME.result.xml and
NAME.report.json. A delivery that fails changes nothing in DIR.

Examples:
   pds3stac ingest deliveries -o catalogue --dry-run
   pds3stac ingest deliveries -o www --asset-base 'https://example.org/pds/{folder}/' --watch

Exit status:
   0  no delivery failed, or --watch was ended by a signal
   1  a delivery failed
   2  the command could not run; the next run finishes the request in hand`,
	Flags: slices.Concat(outputFlags(), conversionFlags(), []cli.Flag{
		&cli.BoolFlag{Name: "checksums", Usage: "also verify every file against the volume's checksum tables"},
		&cli.BoolFlag{Name: "site", Usage: "rebuild the web pages after each delivery"},
	}, watchFlags(), []cli.Flag{inventoryFlag()}, reportFlags()),
	Action: runIngest,
}

func runIngest(c *cli.Context) (err error) {
	if err := checkRequestUsage(c); err != nil {
		return err
	}
	options := delivery.Options{Checksums: c.Bool("checksums"), Summary: summaryCounts}
	options.Report.Strict = c.Bool("strict")
	options.Report.Ignore = ignoredCodes(c)
	options.Tree, err = outputOptions(c)
	if err != nil {
		return err
	}
	options.Convert, err = conversionOptions(c)
	if err != nil {
		return err
	}
	if c.Bool("site") {
		options.Published = func() error { return buildSite(c, c.String("output")) }
	}
	if err := withInventory(c, func(io.Writer) error { return nil }); err != nil {
		return err
	}
	area, err := delivery.Open(c.Context, c.Args().First(), options)
	if err != nil {
		return err
	}
	defer area.Close()
	run := ingestion{area: area}
	return runPasses(c, run.pass)
}

type ingestion struct {
	area     *delivery.Area
	requests tally
}

// pass writes the inventory of the deliveries that it decides on. While watching, a
// pass with none leaves the last inventory in place.
func (in *ingestion) pass(c *cli.Context, findings *report.Report) error {
	return withInventory(c, func(file io.Writer) error {
		if file == nil {
			return in.takeRequests(c, findings, nil)
		}
		tables := inventory.Join(file)
		if !c.Bool("watch") {
			if _, err := io.WriteString(tables, inventory.Header); err != nil {
				return err
			}
		}
		return in.takeRequests(c, findings, tables)
	})
}

func (in *ingestion) takeRequests(c *cli.Context, findings *report.Report, tables io.Writer) error {
	var files inventory.Totals
	in.requests.begin()
	err := in.area.Pass(c.Context, findings.Add, tables, func(o delivery.Outcome) {
		files.Add(o.Totals)
		in.requests.add(c, o.Outcome)
	})
	counts := []report.Count{{Name: "files", N: files.Files}, {Name: "unused", N: files.Unused}}
	return in.requests.end(c, findings, err, counts...)
}
