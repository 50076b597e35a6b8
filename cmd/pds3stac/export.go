package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/export"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
)

var exportFormats = []string{"ndjson", "geoparquet", "epntap", "opendata"}

var exportCommand = &cli.Command{
	Name:      "export",
	Usage:     "rewrite a catalogue as NDJSON, GeoParquet, an EPN-TAP table or an open-data list",
	ArgsUsage: "DIR --to FORMAT",
	Description: `Formats:
   ndjson      the items, one a line, for pgstac and its kin
   geoparquet  stac-geoparquet in the body's CRS; several bodies give FILE-mars, FILE-phobos...
   epntap      the EPNCore table, as VOTable (.xml, .vot) or .csv, and a DaCHS descriptor (.rd)
   opendata    the French open-data catalogue, as CSV, one row a collection

Relative hrefs become absolute where the catalogue has self links or --base-url
is given. Otherwise they count from DIR.

Examples:
   pds3stac export catalogue --to ndjson -o items.ndjson
   pds3stac export catalogue --to ndjson --null-geometry empty -o for-pgstac.ndjson
   pds3stac export catalogue --to ndjson --collections -o collections.ndjson
   pds3stac export catalogue --to geoparquet -o items.parquet
   pds3stac export catalogue --to epntap --service crism -o crism/q.xml
   pds3stac export catalogue --to opendata -c config.yaml -o catalogue.csv` + exitStatus,
	Flags: append([]cli.Flag{
		&cli.StringFlag{Name: "to", Usage: "the `FORMAT`: " + strings.Join(exportFormats, ", ")},
		&cli.StringFlag{Name: "output", Aliases: []string{"o"}, TakesFile: true, DefaultText: "-, standard output",
			Usage: "the `FILE` to write"},
		&cli.StringFlag{Name: "base-url", DefaultText: "its self links",
			Usage: "the `URL` at which DIR is published"},
		&cli.BoolFlag{Name: "collections", Usage: "ndjson: write the collections instead of the items"},
		&cli.StringFlag{Name: "null-geometry", Value: string(export.KeepUnplaced),
			Usage: "ndjson: `WHAT` becomes of an item with no geometry: keep, or for pgstac empty or skip"},
		&cli.StringFlag{Name: "service", DefaultText: "the catalogue's id",
			Usage: "epntap: the `NAME` of the service and its schema"},
		pathFlag("config", "c", "opendata: the configuration `FILE` that holds the constants"),
		asOfFlag(),
	}, reportFlags()...),
	Action: reporting(runExport),
}

func runExport(c *cli.Context, findings *report.Report) error {
	format, output := c.String("to"), cmp.Or(c.String("output"), export.Stdout)
	unplaced := export.Unplaced(c.String("null-geometry"))
	switch {
	case c.NArg() != 1 || format == "":
		return usagef(c, "export needs one DIR and --to %s", strings.Join(exportFormats, "|"))
	case !slices.Contains(exportFormats, format):
		return usagef(c, "unknown format %q; --to takes %s", format, strings.Join(exportFormats, ", "))
	case c.Bool("collections") && format != "ndjson":
		return usagef(c, "--collections goes with --to ndjson")
	case c.IsSet("null-geometry") && format != "ndjson":
		return usagef(c, "--null-geometry goes with --to ndjson")
	case unplaced != export.KeepUnplaced && unplaced != export.EmptyUnplaced && unplaced != export.SkipUnplaced:
		return usagef(c, "--null-geometry takes keep, empty or skip, not %q", unplaced)
	case c.IsSet("service") && format != "epntap":
		return usagef(c, "--service goes with --to epntap")
	case sameFile(output, c.String("config")) || sameFile(output, c.String("report")):
		return usagef(c, "-o names the same file as -c or --report")
	case format == "geoparquet" && output == export.Stdout && term.IsTerminal(int(os.Stdout.Fd())):
		return usagef(c, "Parquet is not for a terminal; give -o FILE")
	}
	at, err := asOf(c)
	if err != nil {
		return err
	}
	exporter, err := export.Open(c.Args().First(), export.Options{
		BaseURL: c.String("base-url"), Unplaced: unplaced, AsOf: at, Stdout: c.App.Writer, Report: findings.Add,
	})
	if err != nil {
		return err
	}
	err = writeExport(c, exporter, format, output)
	rows := describeExport(c, exporter)
	if err != nil {
		return err
	}
	for _, note := range exporter.Notes() {
		fmt.Fprintln(c.App.ErrWriter, "note:", note)
	}
	return finish(c, findings, report.Count{Name: "rows", N: rows})
}

func sameFile(a, b string) bool {
	a, _ = filepath.Abs(a)
	absolute, _ := filepath.Abs(b)
	return b != "" && a == absolute
}

func writeExport(c *cli.Context, exporter *export.Exporter, format, output string) error {
	for _, name := range []string{output, cmp.Or(c.String("report"), export.Stdout)} {
		if err := exporter.CheckOutput(name); err != nil {
			return err
		}
	}
	switch {
	case format == "geoparquet":
		return exporter.GeoParquet(c.Context, output)
	case format == "epntap":
		return exporter.EPNTAP(c.Context, output, c.String("service"))
	case format == "opendata":
		settings, err := config.Load(c.String("config"), "", "")
		if err != nil {
			return err
		}
		return exporter.OpenData(c.Context, output, settings.OpenData(), c.String("config"))
	case c.Bool("collections"):
		return exporter.Collections(output)
	}
	return exporter.Items(c.Context, output)
}

// describeExport names the files that were written, and returns their rows.
func describeExport(c *cli.Context, exporter *export.Exporter) (rows int) {
	for _, file := range exporter.Files() {
		rows += file.Rows
		if !export.IsStream(file.Name) { // or the line could land among the rows
			fmt.Fprintln(c.App.Writer, "wrote", file)
		}
	}
	return rows
}
