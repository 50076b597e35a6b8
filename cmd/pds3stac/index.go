package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/storage/bundle"
)

var indexCommand = &cli.Command{
	Name:      "index",
	Usage:     "write BROWSE_INDEX.TAB and BROWSE_INDEX.LBL from a volume's browse labels",
	ArgsUsage: "VOLUME -o DIR",
	Description: `The table has a row for each SOURCE_PRODUCT_ID of each browse label. A label
that cannot be read is left out, and the exit status is then 1.

Examples:
   pds3stac index testdata/sample -o new-index
   pds3stac index delivery -o delivery/INDEX --force` + exitStatus,
	Flags: append([]cli.Flag{
		pathFlag("output", "o", "write the two files into `DIR`"),
		pathFlag("config", "c", "take the browse folders from the configuration `FILE`"),
		&cli.BoolFlag{Name: "force", Usage: "replace a browse index that is already there"},
		symlinksFlag(),
		rateFlag(),
	}, reportFlags()...),
	Action: reporting(writeBrowseIndex),
}

func writeBrowseIndex(c *cli.Context, findings *report.Report) error {
	root, dir := shownPaths(c), c.String("output")
	if c.NArg() != 1 || dir == "" {
		return usagef(c, "index needs one VOLUME and -o DIR")
	}
	if info, err := os.Stat(root); err == nil && !info.IsDir() && !bundle.IsBundle(root) {
		return usagef(c, "%s is not a volume's folder", root)
	}
	table, label, err := browseIndexFiles(dir, c.Bool("force"))
	if err != nil {
		return err
	}
	index, err := readBrowseLabels(c, root, findings)
	if err == nil {
		err = os.MkdirAll(dir, 0o777)
	}
	if err == nil {
		// The label takes its place only after the table has, and neither if one cannot be written.
		err = atomicfile.Write(label, func(w io.Writer) error {
			if err := index.WriteLabel(w); err != nil {
				return err
			}
			return atomicfile.Write(table, index.WriteTable)
		})
	}
	if err != nil {
		findings.Print(c.App.ErrWriter)
		return err
	}
	fmt.Fprintf(c.App.Writer, "wrote %s (rows: %d) and its label\n", table, index.Rows())
	return finish(c, findings, report.Count{Name: "rows", N: index.Rows()})
}

func readBrowseLabels(c *cli.Context, root string, findings *report.Report) (*browse.Index, error) {
	settings, err := config.Load(c.String("config"), "", "")
	if err != nil {
		return nil, err
	}
	volumes, err := discover(c, 0, findings.Add)
	if err != nil {
		return nil, err
	}
	if len(volumes) != 1 {
		return nil, usagef(c, "%s holds %d volumes; name one", root, len(volumes))
	}
	index, err := browse.NewIndex(c.Context, volumes[0].FS, settings.Browse(), 0, findings.Add)
	if err == nil {
		err = requireAnswers(volumes...)
	}
	if err == nil && index.Rows() == 0 {
		err = fmt.Errorf("%s has no browse labels to list; they belong below BROWSE in the volume's root", root)
	}
	return index, err
}

// browseIndexFiles returns the paths to write. A mirror may have the files in
// lower case, and must not end up with two indexes.
func browseIndexFiles(dir string, force bool) (table, label string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return "", "", err
	}
	names := []string{"BROWSE_INDEX.TAB", "BROWSE_INDEX.LBL"}
	for _, entry := range entries {
		for i, name := range names {
			if !strings.EqualFold(entry.Name(), name) {
				continue
			}
			names[i] = entry.Name()
			if !force {
				return "", "", fmt.Errorf("%s exists; --force replaces it", filepath.Join(dir, entry.Name()))
			}
		}
	}
	return filepath.Join(dir, names[0]), filepath.Join(dir, names[1]), nil
}
