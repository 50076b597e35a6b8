package main

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
	"github.com/pds3stac/pds3stac/internal/validate/crawl"
	"github.com/pds3stac/pds3stac/schemas"
)

var validateCommand = &cli.Command{
	Name:      "validate",
	Usage:     "verify a STAC catalogue, a STAC API or one file",
	ArgsUsage: "PATH|URL",
	Description: `Checks any STAC 1.0.0 or 1.1.0 catalogue, collection or item against the JSON
Schemas, and for what they miss: links, ids, extents, geometry and targets.
A catalogue on disk causes no network request without --online.

Examples:
   pds3stac validate catalogue
   pds3stac validate catalogue --assets --strict --report validate.xml
   pds3stac validate catalogue --profile pdssp --report review.html
   pds3stac validate catalogue --baseline known.json
   pds3stac validate https://example.org/stac/catalog.json` + exitStatus,
	Flags: append([]cli.Flag{
		&cli.StringFlag{Name: "profile",
			Usage: "add the rules of `PROFILE`: stac, pdssp, stacplanet, stacplanet-1.1 or a file"},
		&cli.BoolFlag{Name: "assets", Usage: "verify the existence, size and checksum of assets"},
		schemaDirFlag(),
		&cli.BoolFlag{Name: "online",
			Usage: "fetch published schemas, and follow links and assets to any web server"},
		timeoutFlag(),
		workersFlag("check `N` files at a time", "8 for a URL, else "+defaultWorkers),
	}, reportFlags()...),
	Action: reporting(runValidate),
}

func schemaDirFlag() cli.Flag {
	return &cli.StringFlag{Name: "schema-dir", TakesFile: true,
		Usage: "prefer the published schemas in `DIR`, laid out as host/path"}
}

func timeoutFlag() cli.Flag {
	return &cli.DurationFlag{Name: "timeout", Value: fetch.DefaultTimeout,
		Usage: "give up on a server that is silent for `DURATION`",
		Action: func(c *cli.Context, timeout time.Duration) error {
			if timeout <= 0 {
				return usagef(c, "--timeout must be positive, such as 30s")
			}
			return nil
		}}
}

func runValidate(c *cli.Context, r *report.Report) error {
	if c.NArg() != 1 {
		return usagef(c, "validate needs one PATH or URL")
	}
	client := &fetch.Client{Timeout: c.Duration("timeout")}
	validator, err := validatorFor(c, client)
	if err != nil {
		return err
	}

	bar := newProgress(c.App.ErrWriter)
	options := crawl.Options{
		Validator: validator, Client: client, Online: c.Bool("online"),
		Assets: c.Bool("assets"), Workers: c.Int("workers"),
		Progress: func(done int) { bar.show("validating", done, 0) },
	}
	if report.IsPage(c.String("report")) {
		options.Survey = &crawl.Survey{}
	}
	totals, err := crawl.Validate(c.Context, c.Args().First(), options, r.Add)
	bar.clear()
	if err != nil {
		return err
	}
	r.SetCoverage(options.Survey.Coverage())
	counts := []report.Count{{Name: "catalogs", N: totals.Catalogs}, {Name: "collections", N: totals.Collections},
		{Name: "items", N: totals.Items}}
	checked := fmt.Sprintf("%s, %s, %s", words.Count(totals.Catalogs, "catalogue"),
		words.Count(totals.Collections, "collection"), words.Count(totals.Items, "item"))
	if c.Bool("assets") {
		counts = append(counts, report.Count{Name: "assets", N: totals.Assets})
		checked += ", " + words.Count(totals.Assets, "asset")
	}
	verdict := "passed"
	if r.Failed() {
		verdict = "failed"
	} else if c.String("write-baseline") != "" {
		verdict = "recorded"
	}
	err = finish(c, r, counts...)
	fmt.Fprintf(c.App.Writer, "%s: %s checked\n", verdict, checked)
	return err
}

func validatorFor(c *cli.Context, client *fetch.Client) (*schemas.Validator, error) {
	profile, err := config.LoadProfile(c.String("profile"))
	if err != nil {
		return nil, err
	}
	options := schemas.Options{Dir: c.String("schema-dir"), Profile: profile}
	if c.Bool("online") {
		cache, err := os.UserCacheDir()
		if err == nil {
			cache = filepath.Join(cache, "pds3stac", "schemas")
		}
		options.Fetch = func(url string) ([]byte, error) { return client.Schema(c.Context, cache, url) }
	}
	return schemas.New(options)
}
