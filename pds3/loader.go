package pds3

import (
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
)

const (
	maxIncludeDepth = 16
	maxIncluded     = 1 << 20 // statements and objects, as a few includes can name each other very often
	maxCachedFiles  = 512
)

// A Loader reads the labels and tables of one volume. It is safe for
// concurrent use.
type Loader struct {
	fsys fs.FS

	mu       sync.Mutex
	includes map[string]func() (*Label, error)
}

// NewLoader returns a Loader for the volume at the root of fsys. Labels seldom
// spell a name as the disk does, so fsys should ignore letter case; where it
// does not, names are also tried in lower and in upper case.
func NewLoader(fsys fs.FS) *Loader {
	return &Loader{fsys: fsys, includes: map[string]func() (*Label, error){}}
}

// Label reads a label as [ReadLabel] does, and adds the contents of each
// ^STRUCTURE file to the object that names it. What is included carries the
// line of the pointer. A format file that is missing or unreadable is a warning.
func (l *Loader) Label(name string) (*Label, error) {
	label, err := l.read(name, hasExtension(name, ".FMT"))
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

// include parses a format file once for all the labels that name it.
func (l *Loader) include(name string) (*Label, error) {
	l.mu.Lock()
	read, ok := l.includes[name]
	if !ok {
		if len(l.includes) == maxCachedFiles { // some volumes have one for each product
			clear(l.includes)
		}
		read = sync.OnceValues(func() (*Label, error) { return l.read(name, true) })
		l.includes[name] = read
	}
	l.mu.Unlock()
	return read()
}

type expansion struct {
	loader *Loader
	label  *Label
	size   int
}

func isInclude(s Statement) bool {
	return strings.HasPrefix(s.Key, "^") && strings.HasSuffix(s.Key, "STRUCTURE")
}

// expand expands the includes of o and its descendants. The chain lists the
// files that led to o.
func (e *expansion) expand(o *Object, chain []string, depth int) error {
	if depth > maxNesting {
		return tooDeep(e.label.File, o.Line)
	}
	for _, child := range o.Objects {
		if err := e.expand(child, chain, depth+1); err != nil {
			return err
		}
	}
	for i := range len(o.Statements) {
		if !isInclude(o.Statements[i]) {
			continue
		}
		for _, p := range appendTargets(nil, &o.Statements[i], []*Object{o}) {
			if err := e.include(p, chain, depth); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *expansion) include(p Pointer, chain []string, depth int) error {
	if p.File == "" {
		return nil
	}
	file := e.label.File
	name, ok := e.loader.Locate(e.label, p)
	if !ok && len(chain) > 1 {
		name, ok = e.loader.Locate(&Label{File: chain[len(chain)-1]}, p)
	}
	if !ok {
		e.warn(diag.Warnf("include-missing", file, p.Line, "the format file %s is not in the volume", p.File).
			WithHint("put it beside the label or in LABEL/"))
		return nil
	}
	if slices.ContainsFunc(chain, func(outer string) bool { return strings.EqualFold(outer, name) }) {
		return diag.Errorf("include-cycle", file, p.Line, "includes form a cycle: %s, %s", strings.Join(chain, ", "), name)
	}
	if len(chain) > maxIncludeDepth {
		return diag.Errorf("include-too-deep", file, p.Line, "includes pass the limit of %d deep at %s", maxIncludeDepth, name)
	}
	format, err := e.loader.include(name)
	if err != nil {
		if err == ErrNotLabel {
			err = diag.Finding{File: name, Message: "it holds no ODL statements"}
		}
		e.warn(diag.Warnf("include-unreadable", file, p.Line, "a format file is left out: %v", err))
		return nil
	}
	for _, f := range format.Findings {
		e.warn(f)
	}
	part := e.copy(&format.Object, p.Line)
	if e.size > maxIncluded {
		return tooLarge(file)
	}
	if err := e.expand(part, append(chain, name), depth); err != nil {
		return err
	}
	at := slices.IndexFunc(p.In.Objects, func(o *Object) bool { return o.Line > p.Line })
	if at < 0 {
		at = len(p.In.Objects)
	}
	p.In.Objects = slices.Insert(p.In.Objects, at, part.Objects...)
	p.In.Statements = append(p.In.Statements, part.Statements...)
	return nil
}

// copy returns a format file's object as if it stood at one line of the label.
func (e *expansion) copy(o *Object, line int) *Object {
	e.size += 1 + len(o.Statements)
	c := &Object{Name: o.Name, Group: o.Group, Line: line, Statements: slices.Clone(o.Statements), Objects: slices.Clone(o.Objects)}
	for i := range c.Statements {
		c.Statements[i].Value.Line = line
	}
	for i, child := range c.Objects {
		c.Objects[i] = e.copy(child, line)
	}
	return c
}

func (e *expansion) warn(f diag.Finding) {
	if !slices.Contains(e.label.Findings, f) {
		e.label.Findings = append(e.label.Findings, f)
	}
}

// Locate finds the file that a pointer names: beside the label, then in the
// folder for its kind (LABEL, CATALOG, DOCUMENT or INDEX) in each folder above.
// When there is none, name is where it should be, or "" if that is outside the
// volume.
func (l *Loader) Locate(label *Label, p Pointer) (name string, ok bool) {
	if p.File == "" {
		return label.File, true
	}
	dir, base := path.Dir(label.File), path.Base(p.File)
	proper := path.Join(dir, p.File)
	if path.IsAbs(p.File) {
		proper = path.Clean(p.File)[1:]
	}
	if name, ok = l.find(proper); ok {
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
		if name, ok = l.find(candidate); ok {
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
	case is("STRUCTURE") || hasExtension(p.File, ".FMT"):
		return []string{"LABEL", "LABELS", "."}
	case is("CATALOG") || is("MAP_PROJECTION") || hasExtension(p.File, ".CAT"):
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
	for _, spelling := range []string{name, dir + strings.ToLower(base), dir + strings.ToUpper(base), strings.ToLower(name), strings.ToUpper(name)} {
		if info, err := fs.Stat(l.fsys, spelling); err == nil && !info.IsDir() {
			return spelling, true
		}
	}
	return "", false
}
