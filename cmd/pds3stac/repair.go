package main

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/validate/repair"
	"github.com/pds3stac/pds3stac/schemas"
)

var repairCommand = &cli.Command{
	Name:      "repair",
	Usage:     "write a mended copy of a STAC catalogue",
	ArgsUsage: "DIR",
	Description: `Mends what has one possible meaning: geometry, boxes, extents, the form of
values, hrefs, declared extensions and the links of the tree. It lists every
change, leaves DIR alone, and reports the faults that remain in the copy.

Examples:
   pds3stac repair delivery -o mended
   pds3stac repair delivery -o mended --report repair.json

Exit status:
   0  the copy has no errors; warnings are allowed
   1  errors remain, or warnings with --strict
   2  the command could not run`,
	Flags: append([]cli.Flag{
		pathFlag("output", "o", "write the copy to the new folder `OUT`"),
		schemaDirFlag(),
		workersFlag("mend `N` files at a time", defaultWorkers),
	}, reportFlags()...),
	Action: func(c *cli.Context) error {
		switch {
		case c.NArg() != 1:
			return usagef(c, "repair needs one DIR")
		case c.String("output") == "":
			return usagef(c, "repair needs -o OUT")
		}
		dir := published.DirOf(c.Args().First())
		for _, flag := range []string{"report", "write-baseline"} {
			if c.String(flag) != "" && liesIn(c.String(flag), dir) {
				return usagef(c, "--%s lies in the catalogue, which repair leaves alone", flag)
			}
		}
		return reporting(runRepair)(c)
	},
}

func liesIn(file, dir string) bool {
	file, _ = filepath.Abs(file)
	dir, _ = filepath.Abs(dir)
	name, err := filepath.Rel(realpath.Of(dir), realpath.Of(file))
	return err == nil && filepath.IsLocal(name)
}

func runRepair(c *cli.Context, r *report.Report) error {
	validator, err := schemas.New(schemas.Options{Dir: c.String("schema-dir")})
	if err != nil {
		return err
	}
	list, record := bufio.NewWriter(c.App.Writer), r.ListChanges()
	bar := newProgress(c.App.ErrWriter)
	result, err := repair.Run(c.Context, c.Args().First(), c.String("output"), repair.Options{
		Validator: validator, Workers: c.Int("workers"), Report: r.Add,
		Progress: func(done int) {
			list.Flush()
			bar.show("validating the copy", done, 0)
		},
		Change: func(change report.Change) {
			record(change)
			line := diag.Finding{File: change.File, Pointer: change.Pointer, Message: change.Message}
			fmt.Fprintf(list, "%s %s\n", change.Kind, report.Plain(line.Error()))
		},
	})
	bar.clear()
	printTallies(list, r.Tallies())
	list.Flush()
	if err != nil {
		return err
	}
	err = finish(c, r,
		report.Count{Name: "catalogs", N: result.Catalogs}, report.Count{Name: "collections", N: result.Collections},
		report.Count{Name: "items", N: result.Items}, report.Count{Name: "changes", N: result.Changes},
		report.Count{Name: "changed", N: result.ChangedItems},
		report.Count{Name: "files_changed", N: result.ChangedFiles})
	fmt.Fprintf(c.App.Writer, "wrote %s: %s in %s; %s left\n", report.Plain(c.String("output")),
		words.Count(result.Changes, "change"), words.Count(result.ChangedFiles, "file"),
		words.Count(r.Errors(), "error"))
	return err
}

// printTallies says which fields changed, and how often.
func printTallies(w io.Writer, tallies []report.Tally) {
	if len(tallies) > 0 {
		fmt.Fprintln(w)
	}
	for _, t := range tallies {
		fmt.Fprintf(w, "%8d  %-13s  %-10s  %s\n", t.Count, t.Kind, t.Type, report.Plain(t.Field))
	}
}
