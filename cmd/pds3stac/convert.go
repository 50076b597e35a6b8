package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
	"github.com/pds3stac/pds3stac/stacout"
)

var convertCommand = &cli.Command{
	Name:      "convert",
	Usage:     "write or update a STAC catalogue from PDS3 volumes",
	ArgsUsage: "PATH... -o DIR",
	Description: `PATH may name one volume, a folder with volumes or labels in it, a label or an index:
on disk, at an http, https or s3 URL, or in a zip, tar, tar.gz or iso file.
If DIR holds a catalogue already, it is updated: other volumes stay as they are.

Examples:
   pds3stac convert MROCR_8001 -o catalogue --thumbnails
   pds3stac convert https://example.org/pds/mrocr_8001/ -o catalogue --rate 20
   pds3stac convert archive/ -o www --asset-base 'https://example.org/pds/{volume}/' --copy-browse
   pds3stac convert CUMINDEX.LBL -o catalogue --report report.json
   pds3stac convert MROCR_8001 -o catalogue --prune --dry-run` + exitStatus,
	Flags: slices.Concat(outputFlags(), conversionFlags(), []cli.Flag{
		&cli.BoolFlag{Name: "site", Usage: "also build the pages of 'pds3stac site'"},
		rateFlag(),
		&cli.StringFlag{Name: "part", Usage: "convert only share `K/N` of the volumes, for 'merge' to join"},
		inventoryFlag(),
	}, reportFlags()),
	Action: runConvert,
}

// outputFlags are the flags of every command that writes a catalogue.
func outputFlags() []cli.Flag {
	return []cli.Flag{
		pathFlag("output", "o", "write the catalogue into `DIR`"),
		&cli.StringFlag{Name: "base-url", Usage: "the `URL` at which DIR is published; adds absolute self links"},
		&cli.BoolFlag{Name: "prune", Usage: "remove the products that have vanished from a volume given whole"},
		&cli.BoolFlag{Name: "keep-versions",
			Usage: "keep superseded versions as deprecated items, from now until --keep-versions=false"},
		dryRunFlag(),
		workersFlag("work on `N` products at a time", defaultWorkers),
	}
}

func dryRunFlag() cli.Flag {
	return &cli.BoolFlag{Name: "dry-run", Usage: "list what would be added, changed and removed, and write nothing"}
}

// mappingFlags are the flags of every command that makes items.
func mappingFlags() []cli.Flag {
	return []cli.Flag{
		pathFlag("config", "c", "read the configuration from the YAML `FILE`"),
		&cli.StringFlag{Name: "profile", DefaultText: "stac",
			Usage: "the `PROFILE`: stac, pdssp, stacplanet, stacplanet-1.1 or a file"},
		&cli.StringFlag{Name: "stac-version", DefaultText: "the profile's",
			Usage: "the STAC `VERSION`: 1.0.0 or 1.1.0"},
		&cli.StringSliceFlag{Name: "default", Usage: "`KEYWORD=VALUE` for the products that lack it; repeatable"},
		&cli.BoolFlag{Name: "all-keywords", Usage: "keep every keyword and column as a pds3: property"},
		asOfFlag(),
	}
}

// conversionFlags are the flags of every command that turns volumes into a catalogue.
func conversionFlags() []cli.Flag {
	return append(mappingFlags(),
		&cli.StringSliceFlag{Name: "table", TakesFile: true, KeepSpace: true,
			Usage: "join the rows of a PDS3 table, a CSV `FILE` or a folder of them to the products; repeatable"},
		&cli.StringFlag{Name: "asset-base",
			Usage: "the `URL` at which PATH is published; may hold {volume}, {volume_lower} or {folder}"},
		&cli.StringFlag{Name: "path-case", DefaultText: "the rows' own",
			Usage: "the `CASE` of hrefs that are made from index rows alone: lower or upper"},
		&cli.BoolFlag{Name: "copy-browse", Usage: "put a copy of each browse image in DIR, and link to that"},
		&cli.BoolFlag{Name: "thumbnails", Usage: "make a picture of each product that has no small postcard"},
		&cli.StringFlag{Name: "checksum", Value: "archive",
			Usage: "the `KIND` of checksum: archive (the volume's own tables), md5, sha256 or none"},
		symlinksFlag(),
	)
}

func outputOptions(c *cli.Context) (stacout.Options, error) {
	if c.String("output") == "" {
		return stacout.Options{}, usagef(c, "%s needs -o DIR", c.Command.Name)
	}
	return stacout.Options{
		BaseURL:      c.String("base-url"),
		CopyBrowse:   c.Bool("copy-browse"),
		Prune:        c.Bool("prune"),
		KeepVersions: c.Bool("keep-versions"),
		HideVersions: c.IsSet("keep-versions") && !c.Bool("keep-versions"),
		DryRun:       c.Bool("dry-run"),
		Partial:      c.Bool("partial"),
		Workers:      c.Int("workers"),
		Changed:      dryRunListing(c),
	}, nil
}

// dryRunListing prints each change in a dry run, and is nil otherwise.
func dryRunListing(c *cli.Context) func(stacout.Change, string) {
	if !c.Bool("dry-run") {
		return nil
	}
	return func(change stacout.Change, name string) { fmt.Fprintln(c.App.Writer, change, name) }
}

func conversionOptions(c *cli.Context) (options convert.Options, err error) {
	options = convert.Options{
		Config:         c.String("config"),
		Profile:        c.String("profile"),
		STACVersion:    c.String("stac-version"),
		Tables:         c.StringSlice("table"),
		AllKeywords:    c.Bool("all-keywords"),
		AssetBase:      c.String("asset-base"),
		PathCase:       c.String("path-case"),
		Checksum:       c.String("checksum"),
		Rate:           c.Float64("rate"),
		Thumbnails:     c.Bool("thumbnails"),
		Output:         c.String("output"),
		FollowSymlinks: c.Bool("follow-symlinks"),
		Workers:        c.Int("workers"),
	}
	options.AsOf, err = asOf(c)
	if err != nil {
		return options, err
	}
	options.Defaults, err = parseDefaults(c)
	if err != nil || !c.IsSet("part") {
		return options, err
	}
	part, parts, _ := strings.Cut(c.String("part"), "/")
	options.Part, _ = strconv.Atoi(part)
	options.Parts, _ = strconv.Atoi(parts)
	if options.Part < 1 || options.Part > options.Parts {
		return options, usagef(c, "--part %s is not K/N with K from 1 to N", c.String("part"))
	}
	return options, nil
}

func parseDefaults(c *cli.Context) (map[string]string, error) {
	defaults := map[string]string{}
	for _, pair := range c.StringSlice("default") {
		keyword, value, _ := strings.Cut(pair, "=")
		keyword, value = strings.TrimSpace(keyword), strings.TrimSpace(value)
		if keyword == "" || value == "" {
			return nil, usagef(c, "--default %q is not KEYWORD=VALUE", pair)
		}
		defaults[strings.ToUpper(keyword)] = value
	}
	return defaults, nil
}

func runConvert(c *cli.Context) error {
	if !c.Args().Present() {
		return usagef(c, "convert needs a PATH")
	}
	output, err := outputOptions(c)
	if err != nil {
		return err
	}
	options, err := conversionOptions(c)
	if err != nil {
		return err
	}
	for _, flag := range []string{"report", "inventory"} {
		if dir := filepath.Clean(c.String("output")); c.IsSet(flag) && filepath.Dir(c.String(flag)) == dir {
			os.MkdirAll(dir, 0o777) // If this fails, the check of the file says so.
		}
	}
	return reporting(func(c *cli.Context, findings *report.Report) error {
		return withInventory(c, func(inventory io.Writer) error {
			return convertPaths(c, stacout.ConvertOptions{Read: options, Write: output, Inventory: inventory}, findings)
		})
	})(c)
}

func convertPaths(c *cli.Context, conversion stacout.ConvertOptions, findings *report.Report) error {
	options, output := &conversion.Read, &conversion.Write
	progress := newProgress(c.App.ErrWriter)
	options.Report, options.Progress = findings.Add, progress.reading
	options.Traffic = progress.fetching
	if output.Changed == nil {
		output.Changed = progress.writing
	}

	counts, result, err := stacout.Convert(c.Context, c.Args().Slice(), c.String("output"), conversion)
	progress.clear()
	if err != nil {
		findings.Print(c.App.ErrWriter)
		return err
	}
	err = summarise(c, findings, counts, result)
	if traffic := progress.traffic(); traffic != "" {
		fmt.Fprintln(c.App.Writer, "Fetched "+traffic+".")
	}
	onDisk := slices.ContainsFunc(c.Args().Slice(), func(path string) bool { return !remote.IsURL(path) })
	if options.AssetBase == "" && onDisk && !output.DryRun {
		fmt.Fprintln(c.App.Writer, "Asset hrefs are relative and work only beside the archive; to publish the "+
			"catalogue, give --asset-base URL.")
	}
	if c.Bool("site") && !output.DryRun {
		return cmp.Or(buildSite(c, c.String("output")), err)
	}
	return err
}

func summaryCounts(counts convert.Counts, result stacout.Result) []report.Count {
	return []report.Count{
		{Name: "products", N: result.Written + result.Superseded + counts.Rejected},
		{Name: "written", N: result.Written},
		{Name: "superseded", N: result.Superseded},
		{Name: "rejected", N: counts.Rejected},
		{Name: "excluded", N: counts.Excluded},
		{Name: "added", N: result.Added},
		{Name: "changed", N: result.Changed},
		{Name: "removed", N: result.Removed},
		{Name: "vanished", N: result.Vanished},
		{Name: "files", N: counts.Files},
		{Name: "unused", N: counts.Unused},
	}
}

// summarise finishes the report of a command that wrote a catalogue, and prints the counts.
func summarise(c *cli.Context, findings *report.Report, counts convert.Counts, result stacout.Result) error {
	err := finish(c, findings, summaryCounts(counts, result)...)
	w := c.App.Writer
	products := words.Count(result.Written+result.Superseded+counts.Rejected, "product")
	fmt.Fprintf(w, "%s: %d written, %d superseded, %d rejected",
		products, result.Written, result.Superseded, counts.Rejected)
	if counts.Excluded > 0 {
		fmt.Fprintf(w, "; the configuration excludes %d more", counts.Excluded)
	}
	fmt.Fprintln(w)
	if counts.Proprietary > 0 {
		fmt.Fprintf(w, "A proprietary period applies to %s.\n", words.Count(counts.Proprietary, "product"))
	}
	if counts.Files > 0 {
		printFiles(c, counts.Files, counts.Unused)
	}
	printChanges(c, c.String("output"), result)
	if result.Unlicensed > 0 && !c.Bool("dry-run") { // It is no finding, since a catalogue may be meant to be private.
		fmt.Fprintf(w, "No licence is stated for %s, which STAC takes to mean private; "+
			"set catalog.license in the configuration.\n", words.Count(result.Unlicensed, "collection"))
	}
	return err
}

func printChanges(c *cli.Context, dir string, result stacout.Result) {
	verb := "holds"
	if c.Bool("dry-run") {
		verb = "is untouched by this dry run; it would hold"
	}
	fmt.Fprintf(c.App.Writer, "%s %s %s: %d added, %d changed, %d removed\n",
		filepath.Join(dir, "catalog.json"), verb, words.Count(result.Items, "item"),
		result.Added, result.Changed, result.Removed)
}
