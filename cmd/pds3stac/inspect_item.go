package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/footprint"
	"github.com/pds3stac/pds3stac/internal/mapping/mapper"
)

func inspectItem(c *cli.Context) error {
	file := c.Args().First()
	if info, err := os.Stat(file); err == nil && info.IsDir() {
		return usagef(c, "%s is a folder; --item takes a product's label, or an index label", file)
	}
	defaults, err := parseDefaults(c)
	if err != nil {
		return err
	}
	cfg, err := config.Load(c.String("config"), c.String("profile"), c.String("stac-version"))
	if err != nil {
		return err
	}
	r, err := newReport(c)
	if err != nil {
		return err
	}
	defer r.Close()
	volumes, err := volume.Discover([]string{file}, volume.Options{FollowSymlinks: c.Bool("follow-symlinks"), Workers: 1}, r.Add)
	if err != nil {
		return err
	}
	products := 0
	for _, v := range volumes {
		n, err := explainItems(c.Context, c.App.Writer, v, cfg, defaults, r.Add)
		if err != nil {
			return err
		}
		products += n
	}
	if err = finish(c, r); err == nil && products == 0 {
		return fmt.Errorf("%s describes no product", file)
	}
	return err
}

// explainItems prints one JSON document a product, and counts the products.
func explainItems(ctx context.Context, w io.Writer, v *volume.Volume, cfg *config.Config, defaults map[string]string, report diag.Reporter) (products int, err error) {
	options := mapper.Options{Defaults: defaults}
	if options.Browse, err = browse.Load(ctx, v.FS, cfg.Browse(), 0, func(diag.Finding) {}); err != nil { // its findings are about other products
		return 0, err
	}
	if options.Footprints, err = footprint.New(ctx, v, report); err != nil {
		return 0, err
	}
	m := mapper.New(cfg, v, options, report)
	err = v.Products(ctx, options.Browse.InFolder, func(p *volume.Product) error {
		products++
		item, origins, outcome := m.Explain(p)
		doc := map[string]any{"product": p.Path}
		switch outcome {
		case mapper.Rejected:
			return nil
		case mapper.Excluded:
			doc["excluded"] = true
		default:
			item.Version = cfg.STACVersion()
			doc["item"], doc["origins"] = item.Document(), origins.Document()
		}
		text, err := jsondoc.Append(nil, doc)
		if err == nil {
			_, err = w.Write(text)
		}
		return err
	}, report)
	if refusals := m.Refusals(); err == nil && len(refusals) > 0 {
		err = refusals[0]
	}
	return products, err
}
