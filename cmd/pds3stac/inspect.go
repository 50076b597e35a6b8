package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/dump"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/pds3"
)

var inspectCommand = &cli.Command{
	Name:      "inspect",
	Usage:     "print a label as JSON, a table as CSV, or a product's item",
	ArgsUsage: "FILE",
	Description: `A file that is or starts with a label is printed as JSON, with its format files
included. A table is printed as CSV, through the label beside it.

Examples:
   pds3stac inspect DATA/IMAGE.LBL
   pds3stac inspect INDEX/INDEX.TAB > index.csv
   pds3stac inspect --table DATA/SPECTRUM.LBL
   pds3stac inspect --item DATA/IMAGE.LBL -c pds3stac.yaml` + exitStatus,
	Flags: slices.Concat([]cli.Flag{
		&cli.BoolFlag{Name: "table", Usage: "print the label's first table as CSV"},
		&cli.BoolFlag{Name: "item", Usage: "print the product's item, and where each field came from"},
		&cli.StringSliceFlag{Name: "join", TakesFile: true, KeepSpace: true,
			Usage: "with --item, join the table in `FILE` as 'convert --table' does; repeatable"},
	}, mappingFlags(), []cli.Flag{symlinksFlag()}, reportFlags()),
	Action: reporting(inspect),
}

func inspect(c *cli.Context, r *report.Report) error {
	switch {
	case c.NArg() != 1:
		return usagef(c, "inspect needs one FILE")
	case c.Bool("item") && c.Bool("table"):
		return usagef(c, "--item and --table exclude each other")
	case c.Bool("item"):
		c.App.Writer = spellingWriter{c.App.Writer}
		return inspectItem(c, r)
	}
	v, name, err := surroundings(c)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(c.App.Writer)
	err = printFile(out, v.FS, name, c.Bool("table"), r)
	if f, ok := errors.AsType[diag.Finding](err); ok {
		r.Add(f)
		err = nil
	}
	if err == nil {
		err = out.Flush()
	}
	return cmp.Or(err, requireAnswers(v), finish(c, r))
}

// A spellingWriter keeps the control characters of a label from the terminal. It must be given whole characters.
type spellingWriter struct{ out io.Writer }

func (w spellingWriter) Write(text []byte) (int, error) {
	_, err := io.WriteString(w.out, words.SpellControls(string(text)))
	if err != nil {
		return 0, err
	}
	return len(text), nil
}

func printFile(out *bufio.Writer, fsys fs.FS, name string, asTable bool, r *report.Report) error {
	loader := pds3.NewLoader(fsys)
	var table *pds3.Table
	label, err := loader.Label(name)
	if errors.Is(err, pds3.ErrNotLabel) {
		label, table, err = tableIn(fsys, loader, name)
	}
	if label != nil {
		for _, f := range label.Findings {
			r.Add(f)
		}
	}
	if err == nil && table == nil && asTable {
		table, err = loader.Table(label)
	}
	switch {
	case err != nil:
		return err
	case table == nil:
		_, err = out.Write(dump.JSON(label))
		return err
	}
	defer table.Close()
	return dump.CSV(out, table, r.Add)
}

// surroundings returns the volume that a file lies in, where its format files
// are, and its name there.
func surroundings(c *cli.Context) (*volume.Volume, string, error) {
	notAFile := fmt.Errorf("%s is not a file: inspect takes a label or a table", shownPaths(c))
	if info, err := os.Stat(c.Args().First()); err == nil && !info.Mode().IsRegular() {
		return nil, "", notAFile
	}
	options := discoveryOptions(c)
	options.SurveyLater = true // No product is read.
	volumes, err := volume.Discover(c.Context, c.Args().Slice(), options, func(diag.Finding) {})
	if err != nil {
		return nil, "", err
	}
	if len(volumes) != 1 || len(volumes[0].Named()) != 1 {
		return nil, "", notAFile
	}
	return volumes[0], volumes[0].Named()[0], nil
}

// tableIn opens the table in a file that has no label of its own. It tries the
// label with the file's stem, then the others in its folder.
func tableIn(fsys fs.FS, loader *pds3.Loader, name string) (*pds3.Label, *pds3.Table, error) {
	dir, base := path.Dir(name), path.Base(name)
	entries, err := fs.ReadDir(fsys, dir)
	if err != nil {
		return nil, nil, err
	}
	var own, others []string
	for _, entry := range entries {
		switch {
		case !filename.HasExt(entry.Name(), "LBL") || entry.Name() == base:
		case filename.Equal(filename.Stem(entry.Name()), filename.Stem(base)):
			own = append(own, path.Join(dir, entry.Name()))
		default:
			others = append(others, path.Join(dir, entry.Name()))
		}
	}
	var ownLabel *pds3.Label
	failure := fmt.Errorf("%s is not a PDS3 label, and no label beside it describes it as a table", name)
	for i, candidate := range slices.Concat(own, others) {
		label, err := loader.Label(candidate)
		var table *pds3.Table
		if err == nil {
			table, err = tableOf(loader, label, name)
		}
		if table != nil {
			return label, table, nil
		}
		if i < len(own) && err != nil && err != pds3.ErrNotLabel {
			ownLabel, failure = label, err
		}
	}
	return ownLabel, nil, failure
}

// tableOf opens the first of a label's tables that lies in a file, since a
// combined label describes several. With none, it returns the first error.
func tableOf(loader *pds3.Loader, label *pds3.Label, file string) (_ *pds3.Table, first error) {
	rest := *label
	for i := range max(len(label.Objects), 1) {
		rest.Objects = label.Objects[i:]
		table, err := loader.Table(&rest)
		if err == nil {
			if filename.Equal(table.File, file) {
				return table, nil
			}
			table.Close()
		} else if i == 0 {
			first = err
		}
	}
	return nil, first
}
