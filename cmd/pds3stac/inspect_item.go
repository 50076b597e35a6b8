package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/mapper"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/schemas"
	"github.com/pds3stac/pds3stac/stac"
)

// supposedPlace stands for the links that a catalogue would give an item.
var supposedPlace = []stac.Link{
	{Rel: "root", Href: "../catalog.json", Type: "application/json"},
	{Rel: "parent", Href: "collection.json", Type: "application/json"},
	{Rel: "collection", Href: "collection.json", Type: "application/json"},
}

func inspectItem(c *cli.Context, r *report.Report) error {
	file := c.Args().First()
	if info, err := os.Stat(file); err == nil && info.IsDir() {
		return usagef(c, "%s is a folder; --item takes a product's label, or an index label", file)
	}
	defaults, err := parseDefaults(c)
	if err != nil {
		return err
	}
	at, err := asOf(c)
	if err != nil {
		return err
	}
	cfg, err := config.Load(c.String("config"), c.String("profile"), c.String("stac-version"))
	if err != nil {
		return err
	}
	if c.Bool("all-keywords") {
		cfg.KeepAllKeywords()
	}
	validator, err := schemas.New(schemas.Options{Profile: cfg.ProfileSchemas()})
	if err != nil {
		return err
	}
	// With one worker, the products are printed one at a time and in order.
	volumes, err := discover(c, 1, r.Add)
	if err != nil {
		return err
	}
	given, err := volume.OpenTables(c.Context, c.StringSlice("join"), discoveryOptions(c), r.Add)
	if err != nil {
		return err
	}
	defer given.Close()
	products := 0
	consumer := pipeline.Consumer{
		Accept: func(_ *volume.Product, item *stac.Item) ([]diag.Finding, error) {
			item.Version = cfg.STACVersion
			placed := *item // What is printed has no links into a catalogue that does not exist.
			return pipeline.FinishItem(&placed, item.Version, supposedPlace, validator), nil
		},
		Tell: func(outcome pipeline.Outcome) error {
			products++
			return printOutcome(c.App.Writer, outcome, cmp.Or(at, time.Now()))
		},
	}
	for _, v := range volumes {
		v.Given = given
		reading, err := pipeline.Open(c.Context, cfg, v, pipeline.Options{Defaults: defaults, Explain: true}, r.Add)
		if err != nil {
			return err
		}
		if _, err := reading.Run(c.Context, consumer); err != nil {
			return err
		}
	}
	err = finish(c, r)
	if err == nil && products == 0 {
		return fmt.Errorf("%s describes no product", file)
	}
	return err
}

// printOutcome prints an item that failed validation too, because its origins
// show where the fault came from.
func printOutcome(w io.Writer, outcome pipeline.Outcome, at time.Time) error {
	doc := map[string]any{"product": outcome.Product.Path}
	switch {
	case outcome.Status == mapper.Excluded:
		doc["excluded"] = true
	case outcome.Item != nil:
		doc["item"], doc["origins"] = outcome.Item.Document(), outcome.Origins.Document()
		if field.IsClosed(outcome.Item.Properties, at) {
			doc["closed"] = true
		}
	default:
		return nil
	}
	text, err := jsondoc.Append(nil, doc)
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}
