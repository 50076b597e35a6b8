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
	pointers := appendPointers(nil, &l.Object, recordFormat{})
	slices.SortStableFunc(pointers, func(a, b Pointer) int { return cmp.Compare(a.Line, b.Line) })
	return pointers
}

// A recordFormat says what a pointer's records are. Each FILE of a combined label has its own.
type recordFormat struct {
	bytes int
	vary  bool // bytes is only the length of the longest record
}

// within returns the format inside an object, which is the outer one but for what the object states.
func (r recordFormat) within(o *Object) recordFormat {
	if kind := o.symbol("RECORD_TYPE"); kind != "" {
		r.vary = kind == "STREAM" || strings.HasPrefix(kind, "VARIABLE")
	}
	r.bytes = cmp.Or(o.count("RECORD_BYTES"), r.bytes)
	return r
}

// A pointerScope is what the pointers of one object share. It is looked up once for them all.
type pointerScope struct {
	in      *Object
	records recordFormat
	file    string // that of a FILE object, for a pointer that names none
}

func appendPointers(pointers []Pointer, o *Object, outer recordFormat) []Pointer {
	scope := pointerScope{in: o, records: outer.within(o)}
	if strings.HasSuffix(o.Name, "FILE") {
		scope.file = cleanPath(o.text("FILE_NAME"))
	}
	for i := range o.Statements {
		if s := &o.Statements[i]; strings.HasPrefix(s.Key, "^") {
			pointers = appendTargets(pointers, s, scope)
		}
	}
	for _, child := range o.Objects {
		pointers = appendPointers(pointers, child, scope.records)
	}
	return pointers
}

func appendTargets(pointers []Pointer, s *Statement, scope pointerScope) []Pointer {
	first := len(pointers)
	for _, v := range s.Value.List() {
		if v.Null() {
			continue
		}
		p := Pointer{Name: s.Key[1:], Line: s.Value.Line, In: scope.in}
		position, isPosition := parseInt(trimBlanks(v.Raw))
		if !isPosition || v.Quoted && len(pointers) == first {
			p.File = cleanPath(v.ID())
			pointers = append(pointers, p)
			continue
		}
		if len(pointers) == first {
			p.File = scope.file
			pointers = append(pointers, p)
		}
		last := &pointers[len(pointers)-1]
		position = max(position, 1)
		if strings.HasPrefix(strings.ToUpper(v.Unit), "BYTE") {
			last.Offset = position - 1
		} else {
			last.Record = position
			if position > 1 && !scope.records.vary {
				last.Offset = min(position-1, 1<<32) * int64(scope.records.bytes)
			}
		}
	}
	return pointers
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
