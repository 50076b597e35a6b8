package main

import (
	"cmp"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/check"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
)

var checkCommand = &cli.Command{
	Name:      "check",
	Usage:     "verify a PDS3 delivery",
	ArgsUsage: "VOLUME...",
	Description: `Verifies that labels can be read, that data files and browse images are there
and whole, and that labels and indexes agree. It says which of the five browse
cases each volume follows, and writes nothing to the volume.

Examples:
   pds3stac check /archive/MROCR_8001
   pds3stac check --checksums --strict --report check.xml /deliveries/release_12` + exitStatus,
	Flags: append([]cli.Flag{
		&cli.BoolFlag{Name: "checksums", Usage: "also verify every file against the volume's checksum tables"},
		pathFlag("config", "c", "take the browse rules from the configuration `FILE`"),
		inventoryFlag(),
		symlinksFlag(),
		rateFlag(),
		workersFlag("read `N` files at a time", defaultWorkers),
	}, reportFlags()...),
	Action: reporting(runCheck),
}

func runCheck(c *cli.Context, r *report.Report) error {
	if !c.Args().Present() {
		return usagef(c, "check needs a VOLUME")
	}
	return withInventory(c, func(file io.Writer) (err error) {
		var list *inventory.List
		if file != nil {
			list, err = inventory.NewList()
			if err != nil {
				return err
			}
			defer list.Close()
		}
		counts, err := checkVolumes(c, r, list)
		if list != nil && inventory.IsWhole(err) {
			err = cmp.Or(list.WriteCSV(file), err)
		}
		if err != nil {
			r.Print(c.App.ErrWriter)
			return err
		}
		return finish(c, r, counts...)
	})
}

func checkVolumes(c *cli.Context, r *report.Report, list *inventory.List) ([]report.Count, error) {
	settings, err := config.Load(c.String("config"), "", "")
	if err != nil {
		return nil, err
	}
	options := check.Options{
		Layout: true, Checksums: c.Bool("checksums"), Workers: c.Int("workers"), Browse: settings.Browse(),
	}
	volumes, err := discover(c, options.Workers, check.Raise(r.Add))
	if err != nil {
		return nil, err
	}
	var total check.Result
	var files inventory.Totals
	checked := 0
	for _, v := range volumes {
		errorsBefore, warningsBefore := r.Errors(), r.Warnings()
		result, totals, err := check.Account(c.Context, v, options, list, func(f diag.Finding) {
			if len(volumes) > 1 && (v.Rel != "" || c.NArg() > 1) { // The files of two volumes must not look alike.
				f.File = path.Join(cmp.Or(v.Rel, v.Folder), f.File)
			}
			r.Add(f)
		})
		if err != nil {
			return nil, err
		}
		files.Add(totals)
		if result.Products == 0 && r.Errors() == errorsBefore && v.Description == nil {
			continue
		}
		checked++
		total.Add(result)
		parts := []string{words.Count(result.Products, "product"), check.DescribeCase(result.BrowseCase)}
		if options.Checksums {
			parts = append(parts, words.Count(result.Verified, "checksum")+" verified")
		}
		parts = append(parts, words.Count(r.Errors()-errorsBefore, "error"),
			words.Count(r.Warnings()-warningsBefore, "warning"))
		fmt.Fprintf(c.App.Writer, "%s: %s\n", report.Plain(v.Name), strings.Join(parts, ", "))
	}
	if total.Products == 0 && r.Errors() == 0 {
		return nil, inventory.Fruitless("found no PDS3 product in " + shownPaths(c))
	}
	printFiles(c, files.Files, files.Unused)
	return []report.Count{
		{Name: "volumes", N: checked},
		{Name: "products", N: total.Products},
		{Name: "browse_case", N: total.BrowseCase},
		{Name: "checksums_verified", N: total.Verified},
		{Name: "files", N: files.Files},
		{Name: "unused", N: files.Unused},
	}, nil
}
