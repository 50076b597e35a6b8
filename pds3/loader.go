package pds3

import (
	"io/fs"
	"path"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// A Loader reads the labels and tables of one volume. It is safe for
// concurrent use.
type Loader struct {
	fsys fs.FS

	mu       sync.Mutex
	includes map[string]*formatFile
}

// NewLoader returns a Loader for the volume at the root of fsys. Labels seldom
// spell a name as the disk does, so fsys should ignore letter case; where it
// does not, names are also tried in lower and in upper case.
func NewLoader(fsys fs.FS) *Loader {
	return &Loader{fsys: fsys, includes: map[string]*formatFile{}}
}

// Label reads a label as [ReadLabel] does, and adds the contents of each
// ^STRUCTURE file to the object that names it. What is included carries the
// line of the pointer. A format file that is missing or unreadable is a warning.
func (l *Loader) Label(name string) (*Label, error) {
	label, err := l.read(name, filename.HasExt(name, "FMT"))
	if err != nil {
		return nil, err
	}
	e := expansion{loader: l, label: label}
	if err := e.expand(&label.Object, []string{name}, 0); err != nil {
		return nil, err
	}
	return label, nil
}

func (l *Loader) read(name string, fragment bool) (*Label, error) {
	file, err := l.fsys.Open(name)
	if err != nil {
		return nil, unreadable(name, err)
	}
	defer file.Close()
	return readLabel(file, name, fragment)
}

// Locate finds the file that a pointer names: beside the label, then in the
// folder for its kind (LABEL, CATALOG, DOCUMENT or INDEX) in each folder above.
// When there is none, name is where it should be, or "" if that is outside the
// volume.
func (l *Loader) Locate(label *Label, p Pointer) (name string, ok bool) {
	if p.File == "" {
		return label.File, true
	}
	if strings.ContainsAny(p.File, `\[;`) { // made from a keyword such as FILE_NAME
		p.File = cleanPath(p.File)
	}
	dir, base := path.Dir(label.File), path.Base(p.File)
	proper := path.Join(dir, p.File)
	if path.IsAbs(p.File) {
		proper = path.Clean(p.File)[1:]
	}
	if name, ok := l.find(proper); ok {
		return name, true
	}
	var candidates []string
	if base != p.File && fs.ValidPath(proper) {
		candidates = append(candidates, path.Join(dir, base))
	}
	folders := homeFolders(p)
	for above := dir; ; above = path.Dir(above) {
		if base != p.File && !strings.HasPrefix(p.File, "..") {
			candidates = append(candidates, path.Join(above, p.File))
		}
		for _, folder := range folders {
			candidates = append(candidates, path.Join(above, folder, base))
		}
		if above == path.Dir(above) {
			break
		}
	}
	for _, candidate := range candidates {
		if name, ok := l.find(candidate); ok {
			return name, true
		}
	}
	if !fs.ValidPath(proper) || proper == "." {
		return "", false
	}
	return proper, false
}

// homeFolders lists where a volume keeps files of a pointer's kind.
func homeFolders(p Pointer) []string {
	is := func(kind string) bool { return strings.HasSuffix(p.Name, kind) }
	switch {
	case is("STRUCTURE") || filename.HasExt(p.File, "FMT"):
		return []string{"LABEL", "LABELS", "."}
	case is("CATALOG") || is("MAP_PROJECTION") || filename.HasExt(p.File, "CAT"):
		return []string{"CATALOG", "LABEL"}
	case is("DESCRIPTION") || is("DESC"):
		return []string{"DOCUMENT", "LABEL", "CATALOG"}
	case is("INDEX_TABLE"):
		return []string{"INDEX"}
	}
	return nil
}

// find returns the name under which a file exists.
func (l *Loader) find(name string) (string, bool) {
	if !fs.ValidPath(name) || name == "." {
		return "", false
	}
	// A file system that knows its own spelling of a name saves a stat.
	if r, ok := l.fsys.(interface{ Resolve(string) (string, bool) }); ok {
		return r.Resolve(name)
	}
	dir, base := path.Split(name)
	lower, upper := strings.ToLower, strings.ToUpper
	for _, spelling := range []string{name, dir + lower(base), dir + upper(base), lower(name), upper(name)} {
		if info, err := fs.Stat(l.fsys, spelling); err == nil && !info.IsDir() {
			return spelling, true
		}
	}
	return "", false
}
