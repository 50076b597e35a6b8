package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
	"github.com/pds3stac/pds3stac/internal/validate/crawl"
	"github.com/pds3stac/pds3stac/internal/validate/diff"
)

var diffCommand = &cli.Command{
	Name:      "diff",
	Usage:     "compare two STAC catalogues",
	ArgsUsage: "OLD NEW",
	Description: `Compares two catalogues, on disk or on the web, by collection and id. It lists
what was added, removed, changed or moved, and counts the changes to each field.

Examples:
   pds3stac diff catalogue mended
   pds3stac diff https://example.org/stac/catalog.json catalogue --report diff.json

Exit status:
   0  the catalogues are the same
   1  they differ
   2  the command could not run, or could not read all of one`,
	Flags: []cli.Flag{
		&cli.StringFlag{Name: "report", TakesFile: true, Usage: "write every difference to `FILE`, as JSON"},
		&cli.BoolFlag{Name: "online", Usage: "follow links to any web server"},
		timeoutFlag(),
		workersFlag("read `N` files at a time", "8 for a URL, else "+defaultWorkers),
	},
	Action: func(c *cli.Context) error {
		ending := strings.ToLower(filepath.Ext(c.String("report")))
		switch {
		case c.NArg() != 2:
			return usagef(c, "diff needs OLD and NEW")
		case slices.Contains([]string{".xml", ".sarif", ".html", ".htm"}, ending):
			return usagef(c, "the report of diff is JSON, and cannot end in %s", ending)
		}
		return reporting(runDiff)(c)
	},
}

func runDiff(c *cli.Context, r *report.Report) error {
	list, record := bufio.NewWriter(c.App.Writer), r.ListChanges()
	defer list.Flush()
	client := &fetch.Client{Timeout: c.Duration("timeout")}
	result, err := diff.Compare(c.Context, c.Args().Get(0), c.Args().Get(1), diff.Options{
		Crawl:  crawl.Options{Client: client, Online: c.Bool("online"), Workers: c.Int("workers"), Forgiving: true},
		Report: r.Add,
		Change: func(changes ...report.Change) {
			for _, change := range changes {
				record(change)
			}
			printDifference(list, changes)
		},
	})
	if err != nil {
		return err
	}
	printTallies(list, r.Tallies())
	for i, n := range []diff.Counts{result.Trees, result.Items} {
		fmt.Fprintf(list, "%s: %d added, %d changed, %d removed, %d moved, %d the same\n",
			[]string{"collections and catalogues", "items"}[i], n.Added, n.Changed, n.Removed, n.Moved, n.Same)
	}
	list.Flush()
	err = finish(c, r, slices.Concat(diffCounts("", result.Items), diffCounts("collections_", result.Trees))...)
	switch {
	case err != nil && !errors.Is(err, errFindings):
		return err
	case result.IsPartial:
		return errors.New("the comparison is partial, since not everything could be read")
	case result.Differs():
		return errFindings
	}
	return nil
}

// printDifference writes one line for the changes of one kind in one document.
func printDifference(w io.Writer, changes []report.Change) {
	first := changes[0]
	line := first.Kind + " " + first.Type + " " + first.ID
	if first.Type != "collection" && first.Collection != "" {
		line = first.Kind + " " + first.Type + " " + first.Collection + "/" + first.ID
	}
	separator := ": "
	for _, change := range changes {
		if detail := cmp.Or(change.Pointer, change.Message); detail != "" {
			line += separator + detail
			separator = ", "
		}
	}
	fmt.Fprintln(w, report.Plain(line))
}

func diffCounts(prefix string, n diff.Counts) []report.Count {
	return []report.Count{
		{Name: prefix + "added", N: n.Added}, {Name: prefix + "changed", N: n.Changed},
		{Name: prefix + "removed", N: n.Removed}, {Name: prefix + "moved", N: n.Moved},
		{Name: prefix + "unchanged", N: n.Same},
	}
}
