package export

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/csvcell"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// reserved are the names in a catalogue's folder that convert and site write or clear.
var reserved = []string{published.RootFile, published.StateDir, "catalogs", "collections", "index.html", "site"}

// CheckOutput refuses a name that is a folder, or belongs to the catalogue.
func (e *Exporter) CheckOutput(name string) error {
	if name == Stdout {
		return nil
	}
	info, statErr := os.Stat(name)
	if statErr == nil && info.IsDir() || strings.HasSuffix(filepath.ToSlash(name), "/") {
		return fmt.Errorf("%s is a folder; name the file to write", name)
	}
	inside, ok := pathWithin(e.catalog.Dir, name)
	if !ok {
		return nil
	}
	first, _, _ := strings.Cut(inside, "/")
	if slices.Contains(reserved, strings.ToLower(first)) || statErr == nil && e.linksTo(e.catalog.Root, inside) {
		return fmt.Errorf("%s belongs to the catalogue itself; write the export elsewhere", name)
	}
	return nil
}

// pathWithin returns the slash path from dir to name, if name is below dir
// once symbolic links are followed. The end of name need not exist.
func pathWithin(dir, name string) (string, bool) {
	root, err := os.Stat(dir)
	if err != nil {
		return "", false
	}
	name, _ = filepath.Abs(name)
	for rest := []string(nil); ; name = filepath.Dir(name) {
		if real, err := filepath.EvalSymlinks(name); err == nil {
			name = real
		}
		if info, err := os.Stat(name); err == nil && os.SameFile(info, root) {
			return strings.Join(rest, "/"), true
		}
		if name == filepath.Dir(name) {
			return "", false
		}
		rest = slices.Insert(rest, 0, filepath.Base(name))
	}
}

// linksTo finds the documents of a catalogue that another program laid out.
func (e *Exporter) linksTo(node *published.Node, name string) bool {
	found := strings.EqualFold(node.Path, name)
	for _, collection := range node.Collections {
		found = found || strings.EqualFold(collection.Path, name)
		// The export itself meets a broken link again, and reports it.
		_ = e.catalog.ItemPaths(collection, func(item string) bool {
			found = found || strings.EqualFold(item, name)
			return !found
		})
	}
	return found || slices.ContainsFunc(node.Children, func(child *published.Node) bool { return e.linksTo(child, name) })
}

// IsStream reports whether name is standard output, a device or a pipe, which can have no file beside it.
func IsStream(name string) bool {
	info, err := os.Stat(name)
	return name == Stdout || strings.HasPrefix(name, "/dev/std") || strings.HasPrefix(name, "/dev/fd/") ||
		err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// write gives a file what fill writes, or leaves it as it was. fill counts its rows in file.
func (e *Exporter) write(file *File, fill func(io.Writer) error) error {
	checked := func(w io.Writer) error {
		if err := fill(w); err != nil {
			return err
		}
		return e.checkUnchanged()
	}
	err := e.CheckOutput(file.Name)
	switch {
	case err != nil:
	case file.Name == Stdout:
		buffered := bufio.NewWriterSize(e.options.Stdout, 64<<10)
		if err = checked(buffered); err == nil {
			err = buffered.Flush()
		}
	default:
		if err = os.MkdirAll(filepath.Dir(file.Name), 0o777); err == nil {
			err = atomicfile.Write(file.Name, checked)
		}
	}
	if err == nil {
		e.files = append(e.files, *file)
	}
	return err
}

// A tableWriter takes rows of text.
type tableWriter interface {
	Row(cells ...string) error
	Close() error
}

// csvTable writes cells that no spreadsheet runs.
type csvTable struct{ out *csv.Writer }

func newCSVTable(w io.Writer, names []string) csvTable {
	table := csvTable{csv.NewWriter(w)}
	_ = table.out.Write(names) // the writer keeps its error for Close
	return table
}

func (t csvTable) Row(cells ...string) error {
	for i, cell := range cells {
		cells[i] = csvcell.Inert(cell)
	}
	return t.out.Write(cells)
}

func (t csvTable) Close() error {
	t.out.Flush()
	return t.out.Error()
}
