package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/site"
)

var siteCommand = &cli.Command{
	Name:      "site",
	Usage:     "add static web pages to a catalogue",
	ArgsUsage: "DIR",
	Description: `Writes DIR/index.html and the pages under DIR/site: maps, timelines, lists of
products with their browse images, and a page for each product. They work from
any web server or straight from disk. Run it again after the catalogue changes:
it then reads only what has changed.

Examples:
   pds3stac site catalogue
   pds3stac convert /archive/MROCR_8001 -o catalogue --copy-browse --site`,
	Flags: []cli.Flag{
		&cli.BoolFlag{Name: "full", Usage: "read every item and compare every page, not only what has changed"},
		asOfFlag(),
	},
	Action: func(c *cli.Context) error {
		if c.NArg() != 1 {
			return usagef(c, "site needs one DIR")
		}
		return buildSite(c, c.Args().First())
	},
}

// buildSite needs the catalogue's lock to be free.
func buildSite(c *cli.Context, dir string) error {
	at, err := asOf(c)
	if err != nil {
		return err
	}
	result, err := site.Build(c.Context, dir, site.Options{IsFull: c.Bool("full"), AsOf: at})
	if err != nil {
		return err
	}
	fmt.Fprintf(c.App.Writer, "%s shows %s: %s written, %d unchanged, %d removed\n", result.Home,
		words.GroupedCount(result.Products, "product"), words.GroupedCount(result.Written, "file"),
		result.Unchanged, result.Removed)
	if result.Closed > 0 {
		fmt.Fprintf(c.App.Writer, "No images are shown of %s in a proprietary period; run site again when one ends.\n",
			words.GroupedCount(result.Closed, "product"))
	}
	for _, file := range result.MissingPictures {
		fmt.Fprintf(c.App.ErrWriter, "warning: the base picture %s is not there, so its maps have none.\n", file)
	}
	if result.ImagesOutside > 0 {
		fmt.Fprintf(c.App.Writer, "The browse images of %s lie outside the catalogue and show only beside the "+
			"archive; convert --copy-browse brings them in.\n",
			words.GroupedCount(result.ImagesOutside, "product"))
	}
	if result.ImagesRemote > 0 {
		fmt.Fprintf(c.App.Writer, "The browse images of %s are URLs. From another server they load only once a "+
			"visitor agrees; convert --copy-browse brings them in.\n",
			words.GroupedCount(result.ImagesRemote, "product"))
	}
	return nil
}
