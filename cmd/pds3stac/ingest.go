package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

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
		&cli.BoolFlag{Name: "watch", Usage: "keep looking for requests, until Ctrl-C or SIGTERM"},
		&cli.DurationFlag{Name: "interval", Value: 2 * time.Second,
			Usage: "the `DURATION` between two looks, such as 30s or 5m"},
		inventoryFlag(),
	}, reportFlags()),
	Action: runIngest,
}

func runIngest(c *cli.Context) (err error) {
	switch {
	case c.NArg() != 1:
		return usagef(c, "ingest needs one AREA")
	case c.Bool("watch") && c.Bool("dry-run"):
		return usagef(c, "--dry-run leaves every request where it is, so it cannot go with --watch")
	case c.IsSet("interval") && !c.Bool("watch"):
		return usagef(c, "--interval needs --watch")
	case c.Duration("interval") <= 0:
		return usagef(c, "--interval must be positive, such as 30s")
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
	if file := c.String("report"); file != "" {
		if err := report.CheckFile(file); err != nil {
			return err
		}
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
	if c.Bool("watch") {
		return run.watch(c)
	}
	return reporting(run.pass)(c)
}

type ingestion struct {
	area *delivery.Area
	// waiting are the requests that the last pass left, and has said so of.
	waiting map[string]bool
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
	count, waiting := map[delivery.Status]int{}, map[string]bool{}
	var files inventory.Totals
	err := in.area.Pass(c.Context, findings.Add, tables, func(o delivery.Outcome) {
		count[o.Status]++
		files.Add(o.Totals)
		status := string(o.Status)
		if o.Status == delivery.Waiting {
			waiting[o.Name] = true
			if in.waiting[o.Name] {
				return
			}
		} else if c.Bool("dry-run") {
			status = "would end in " + status + "/"
		}
		fmt.Fprintf(c.App.Writer, "%s: %s (%s)\n", report.Plain(o.Name), status, o.Summary)
	})
	in.waiting = waiting
	if count[delivery.Processed]+count[delivery.Failed] == 0 && (err != nil || c.Bool("watch")) {
		return err
	}
	if len(count) == 0 {
		fmt.Fprintln(c.App.Writer, "no requests")
	}
	var counts []report.Count
	for _, status := range []delivery.Status{delivery.Processed, delivery.Failed, delivery.Waiting} {
		counts = append(counts, report.Count{Name: string(status), N: count[status]})
	}
	counts = append(counts, report.Count{Name: "files", N: files.Files}, report.Count{Name: "unused", N: files.Unused})
	if unwritten := finish(c, findings, counts...); !errors.Is(unwritten, errFindings) {
		err = cmp.Or(err, unwritten)
	}
	if err == nil && count[delivery.Failed] > 0 {
		return errFindings
	}
	return err
}

// watch outlasts every fault. It tells a lasting one once and tries ever less
// often, since each try may read a whole volume.
func (in *ingestion) watch(c *cli.Context) error {
	const longestPause = 5 * time.Minute
	interval := c.Duration("interval")
	pause, told := interval, ""
	for {
		switch err := reporting(in.pass)(c); {
		case c.Context.Err() != nil:
			return nil
		case err == nil || errors.Is(err, errFindings):
			pause, told = interval, ""
		case err.Error() == told:
			pause = max(interval, min(2*pause, longestPause))
		default:
			told = err.Error()
			exitCode(fmt.Errorf("%w; trying again", err))
		}
		if delivery.Sleep(c.Context, pause) != nil {
			return nil
		}
	}
}
