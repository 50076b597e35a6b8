package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
)

// watchFlags are the flags of the commands that take requests from a folder.
func watchFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "watch", Usage: "keep looking for requests, until Ctrl-C or SIGTERM"},
		&cli.DurationFlag{Name: "interval", Value: 2 * time.Second,
			Usage: "the `DURATION` between two looks, such as 30s or 5m"},
	}
}

// checkRequestUsage refuses a command line on which no request could be taken to its end.
func checkRequestUsage(c *cli.Context) error {
	switch {
	case c.NArg() != 1:
		return usagef(c, "%s needs one AREA", c.Command.Name)
	case c.Bool("watch") && c.Bool("dry-run"):
		return usagef(c, "--dry-run leaves every request where it is, so it cannot go with --watch")
	case c.IsSet("interval") && !c.Bool("watch"):
		return usagef(c, "--interval needs --watch")
	case c.Duration("interval") <= 0:
		return usagef(c, "--interval must be positive, such as 30s")
	case c.String("report") != "":
		return report.CheckFile(c.String("report"))
	}
	return nil
}

// runPasses makes one pass or, with --watch, one after another.
func runPasses(c *cli.Context, pass func(*cli.Context, *report.Report) error) error {
	if !c.Bool("watch") {
		return reporting(pass)(c)
	}
	folder.Watch(c.Context, c.Duration("interval"), func() error {
		if err := reporting(pass)(c); !errors.Is(err, errFindings) {
			return err
		}
		return nil
	}, func(fault error) { exitCode(fmt.Errorf("%w; trying again", fault)) })
	return nil
}

// A tally prints and counts what becomes of requests, pass by pass.
type tally struct {
	count map[folder.Status]int
	// waiting are the requests that this pass has left. Those that the last one left are not told again.
	waiting, waited map[string]bool
}

func (t *tally) begin() {
	*t = tally{count: map[folder.Status]int{}, waiting: map[string]bool{}, waited: t.waiting}
}

func (t *tally) add(c *cli.Context, o folder.Outcome) {
	t.count[o.Status]++
	status := string(o.Status)
	if o.Status == folder.Waiting {
		t.waiting[o.Name] = true
		if t.waited[o.Name] {
			return
		}
	} else if c.Bool("dry-run") {
		status = "would end in " + status + "/"
	}
	fmt.Fprintf(c.App.Writer, "%s: %s (%s)\n", report.Plain(o.Name), status, o.Summary)
}

// end reports on a pass that has ended with err, and returns the command's error.
func (t *tally) end(c *cli.Context, findings *report.Report, err error, more ...report.Count) error {
	if t.count[folder.Processed]+t.count[folder.Failed] == 0 && (err != nil || c.Bool("watch")) {
		return err
	}
	if len(t.count) == 0 {
		fmt.Fprintln(c.App.Writer, "no requests")
	}
	var counts []report.Count
	for _, status := range []folder.Status{folder.Processed, folder.Failed, folder.Waiting} {
		counts = append(counts, report.Count{Name: string(status), N: t.count[status]})
	}
	if unwritten := finish(c, findings, append(counts, more...)...); !errors.Is(unwritten, errFindings) {
		err = cmp.Or(err, unwritten)
	}
	if err == nil && t.count[folder.Failed] > 0 {
		return errFindings
	}
	return err
}
