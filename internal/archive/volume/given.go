package volume

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
	"github.com/pds3stac/pds3stac/pds3"
)

// GivenTables are the side tables that the user has named. They serve all volumes.
type GivenTables struct {
	*side.Set
	// Stamp changes when a table does.
	Stamp string

	tables    []*side.Table
	names     map[string]bool // of their files, as findings spell them
	locations map[string]bool // the real paths or URLs of those files
}

// OpenTables reads the tables that paths name or hold. They must be closed, unless
// there is an error.
func OpenTables(ctx context.Context, paths []string, o Options, report diag.Reporter) (*GivenTables, error) {
	g := &GivenTables{names: map[string]bool{}, locations: map[string]bool{}}
	d := newDiscovery(o, report)
	for _, path := range paths {
		if err := g.addPath(ctx, d, path); err != nil {
			side.Close(g.tables)
			return nil, err
		}
	}
	var err error
	g.Set, err = side.Load(ctx, g.tables, report)
	return g, err
}

// Names reports whether the file of a finding is one of the tables, and so lies in no volume.
func (g *GivenTables) Names(file string) bool { return g.names[file] }

// isGivenTable reports whether one of the volume's files was named as a side table.
func (v *Volume) isGivenTable(name string) bool {
	return v.Given != nil && v.Given.locations[v.locationOf(name)]
}

// A tableFolder is where given tables lie.
type tableFolder struct {
	*Volume
	shown string // what the user wrote for it, ready to be put before a name
}

func (g *GivenTables) addPath(ctx context.Context, d *discovery, path string) error {
	t, err := d.locate(ctx, path)
	if err != nil {
		return err
	}
	files := &FS{View: t.Folder.View(ctx)}
	folder := tableFolder{Volume: &Volume{FS: files, Labels: pds3.NewLoader(files), place: t.Folder}}
	folder.shown = strings.TrimRight(remote.Shown(path), `/\`) + "/"
	var names []string
	if t.File == "" {
		names = folder.tableFiles()
	} else {
		files.Admit(t.File)
		folder.shown = strings.TrimSuffix(remote.Shown(path), t.File)
		names = []string{folder.labelOf(t.File)}
	}
	for _, name := range names {
		if err := g.add(folder, name); err != nil {
			fault := diag.From(err, "read-failed", name)
			fault.File = folder.shown + strings.TrimPrefix(fault.File, folder.shown)
			return fault
		}
	}
	if failures := files.Failures(); len(failures) > 0 {
		return UnreadableError{folder.shown + failures[0].Name, failures[0]}
	}
	if len(names) == 0 {
		return fmt.Errorf("%s holds no CSV file, and no label of a table that names products", remote.Shown(path))
	}
	return nil
}

// tableFiles returns the CSV files that have no label, and the labels that may be those
// of tables of products.
func (f tableFolder) tableFiles() (names []string) {
	for name := range f.FS.FilesUnder("") {
		_, base := filename.Split(name)
		switch {
		case filename.Hidden(base):
		case filename.HasExt(name, "CSV", "TSV") && f.labelBeside(name) == "":
			names = append(names, name)
		case isDetached(name):
			if label, _, err := f.readLabel(name); err != nil || isIndex(label) {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return names
}

// add opens a table, unless it has been given before.
func (g *GivenTables) add(folder tableFolder, name string) error {
	if g.locations[folder.locationOf(name)] {
		return nil
	}
	label, fault, err := folder.readLabel(name)
	switch {
	case errors.Is(err, pds3.ErrNotLabel) && !isDetached(name):
		return g.addSheet(folder, name)
	case err != nil:
		return fault
	}
	shown := *label
	shown.File = folder.shown + label.File
	table, err := folder.Labels.Table(label)
	if err != nil {
		return err
	}
	err = errors.Join(g.note(folder, name), g.note(folder, table.File))
	table.File = folder.shown + table.File
	g.tables = append(g.tables, side.FromLabel(&shown, table))
	return err
}

func (g *GivenTables) addSheet(folder tableFolder, name string) error {
	file, err := folder.FS.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	table, err := side.OpenCSV(folder.shown+name, file)
	if err != nil {
		return err
	}
	g.tables = append(g.tables, table)
	return g.note(folder, name)
}

// note records a file of a table, and what it is like now.
func (g *GivenTables) note(folder tableFolder, name string) error {
	info, err := folder.FS.Describe(name)
	if err != nil {
		return storage.Cause(err)
	}
	g.names[folder.shown+name], g.locations[folder.locationOf(name)] = true, true
	g.Stamp += fmt.Sprintf("%q %q\n", folder.shown+name, info.Token())
	return nil
}

func (v *Volume) locationOf(name string) string { return v.place.Real().Child(name).Location() }
