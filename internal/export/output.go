package export

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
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
	exists := statErr == nil
	if (exists && info.IsDir()) || strings.HasSuffix(filepath.ToSlash(name), "/") {
		return fmt.Errorf("%s is a folder; name the file to write", name)
	}
	inside, ok := pathWithin(e.catalog.Dir, name)
	if !ok {
		return nil
	}
	first, _, _ := strings.Cut(inside, "/")
	if slices.Contains(reserved, strings.ToLower(first)) || (exists && e.linksTo(e.catalog.Root, inside)) {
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
	name = realpath.Of(name)
	for above := name; ; above = filepath.Dir(above) {
		if info, err := os.Stat(above); err == nil && os.SameFile(info, root) {
			inner, err := filepath.Rel(above, name)
			return filepath.ToSlash(inner), err == nil
		}
		if above == filepath.Dir(above) {
			return "", false
		}
	}
}

// linksTo reports whether name is a document under node. Another program may have
// laid the catalogue out, so the reserved names are not enough.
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
	childLinks := func(child *published.Node) bool { return e.linksTo(child, name) }
	return found || slices.ContainsFunc(node.Children, childLinks)
}

// IsStream reports whether name is standard output, a device or a pipe, which can have no file beside it.
func IsStream(name string) bool {
	info, err := os.Stat(name)
	special := err == nil && !info.Mode().IsRegular() && !info.IsDir()
	return special || name == Stdout || strings.HasPrefix(name, "/dev/std") || strings.HasPrefix(name, "/dev/fd/")
}

// write gives a file what fill writes, or leaves it as it was. fill counts its rows in file.
func (e *Exporter) write(file *File, fill func(io.Writer) error) error {
	if err := e.CheckOutput(file.Name); err != nil {
		return err
	}
	err := e.send(file.Name, func(w io.Writer) error {
		if err := fill(w); err != nil {
			return err
		}
		return e.checkUnchanged()
	})
	if err == nil {
		e.files = append(e.files, *file)
	}
	return err
}

func (e *Exporter) send(name string, fill func(io.Writer) error) error {
	if name == Stdout {
		buffered := bufio.NewWriterSize(e.options.Stdout, 64<<10)
		if err := fill(buffered); err != nil {
			return err
		}
		return buffered.Flush()
	}
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(name, fill)
}
