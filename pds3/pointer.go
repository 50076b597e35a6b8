package pds3

import (
	"cmp"
	"path"
	"slices"
	"strings"
)

// A Pointer says where an object's bytes are.
type Pointer struct {
	Name   string // without the ^
	File   string // with slashes; starts with one when counted from the volume's root; "" for the label's own file
	Offset int64  // in bytes from 0; 0 when it is given in records of unknown or varying size
	Record int64  // from 1, when the position is given in records; else 0
	Line   int
	In     *Object // where it stands
}

// Pointers returns the label's pointers in order, nested ones too. A pointer
// to a set of files gives one for each, and a null pointer none.
func (l *Label) Pointers() []Pointer {
	pointers := appendPointers(nil, &l.Object, nil)
	slices.SortStableFunc(pointers, func(a, b Pointer) int { return cmp.Compare(a.Line, b.Line) })
	return pointers
}

// appendPointers counts records by the RECORD_BYTES of the nearest object that
// has one, since each FILE of a combined label has its own.
func appendPointers(pointers []Pointer, o *Object, outer []*Object) []Pointer {
	scope := append(outer, o)
	for i := range o.Statements {
		if s := &o.Statements[i]; strings.HasPrefix(s.Key, "^") {
			pointers = appendTargets(pointers, s, scope)
		}
	}
	for _, child := range o.Objects {
		pointers = appendPointers(pointers, child, scope)
	}
	return pointers
}

func appendTargets(pointers []Pointer, s *Statement, scope []*Object) []Pointer {
	in := scope[len(scope)-1]
	first := len(pointers)
	for _, v := range s.Value.List() {
		if v.Null() {
			continue
		}
		p := Pointer{Name: s.Key[1:], Line: s.Value.Line, In: in}
		position, isPosition := parseInt(trimBlanks(v.Raw))
		if !isPosition || v.Quoted && len(pointers) == first {
			p.File = cleanPath(v.ID())
			pointers = append(pointers, p)
			continue
		}
		if len(pointers) == first {
			if len(scope) > 1 && strings.HasSuffix(in.Name, "FILE") {
				p.File = cleanPath(in.text("FILE_NAME"))
			}
			pointers = append(pointers, p)
		}
		last := &pointers[len(pointers)-1]
		position = max(position, 1)
		if strings.HasPrefix(strings.ToUpper(v.Unit), "BYTE") {
			last.Offset = position - 1
		} else {
			last.Record = position
			if position > 1 && !recordsVary(scope) {
				last.Offset = min(position-1, 1<<32) * int64(recordBytes(scope))
			}
		}
	}
	return pointers
}

// recordsVary reports whether RECORD_BYTES is only the length of the longest record.
func recordsVary(scope []*Object) bool {
	for _, o := range slices.Backward(scope) {
		if kind := o.symbol("RECORD_TYPE"); kind != "" {
			return kind == "STREAM" || strings.HasPrefix(kind, "VARIABLE")
		}
	}
	return false
}

func recordBytes(scope []*Object) int {
	for _, o := range slices.Backward(scope) {
		if n := o.count("RECORD_BYTES"); n > 0 {
			return n
		}
	}
	return 0
}

// cleanPath turns a file name as DOS, VMS, a CD or Unix spells it into a slash
// path. A VMS folder counts from the root unless it starts with a dot.
func cleanPath(name string) string {
	name = strings.ReplaceAll(trimBlanks(name), `\`, "/")
	if i := strings.LastIndexByte(name, ';'); i > 0 && strings.Trim(name[i+1:], "0123456789") == "" {
		name = name[:i]
	}
	if open := strings.IndexByte(name, '['); open == 0 || open > 0 && name[open-1] == ':' {
		if folder, file, ok := strings.Cut(name[open+1:], "]"); ok {
			root := "/"
			if folder == "" || folder[0] == '.' {
				root = "./"
			}
			name = root + strings.ReplaceAll(strings.TrimPrefix(folder, "000000"), ".", "/") + "/" + trimBlanks(file)
		}
	}
	if name == "" {
		return ""
	}
	return path.Clean(name)
}
