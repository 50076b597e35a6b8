package pds3

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/diag"
)

const (
	maxIncludeDepth = 16
	maxIncluded     = 1 << 20 // statements and objects in all, since includes of includes multiply
	maxCachedFiles  = 512
)

// A formatFile is parsed once for all the labels that name it.
type formatFile struct {
	read func() (*Label, error)
	last atomic.Pointer[placement] // shared by the labels that name it on the same line
}

func (l *Loader) formatFile(name string) *formatFile {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.includes[name] == nil {
		if len(l.includes) == maxCachedFiles { // some volumes have one for each product
			clear(l.includes)
		}
		l.includes[name] = &formatFile{read: sync.OnceValues(func() (*Label, error) { return l.read(name, true) })}
	}
	return l.includes[name]
}

// A placement is a format file as if it all stood on one line of a label.
type placement struct {
	*Object
	size        int
	hasIncludes bool // expanding them changes it, so it cannot be shared
}

func (p *placement) copy(o *Object, line int) *Object {
	p.size += 1 + len(o.Statements)
	p.hasIncludes = p.hasIncludes || slices.ContainsFunc(o.Statements, isInclude)
	c := &Object{Name: o.Name, Group: o.Group, Line: line}
	c.Statements, c.Objects = slices.Clone(o.Statements), slices.Clone(o.Objects)
	for i := range c.Statements {
		c.Statements[i].Value.Line = line
	}
	for i, child := range c.Objects {
		c.Objects[i] = p.copy(child, line)
	}
	return c
}

// An expansion adds format files to one label.
type expansion struct {
	loader *Loader
	label  *Label
	size   int
	warned map[diag.Finding]bool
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
		for _, p := range appendTargets(nil, &o.Statements[i], pointerScope{in: o}) {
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
		return diag.Errorf("include-cycle", file, p.Line, "includes form a cycle: %s, %s",
			strings.Join(chain, ", "), name)
	}
	if len(chain) > maxIncludeDepth {
		return diag.Errorf("include-too-deep", file, p.Line, "includes pass the limit of %d deep at %s",
			maxIncludeDepth, name)
	}
	cached := e.loader.formatFile(name)
	format, err := cached.read()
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
	part := cached.last.Load()
	if part == nil || part.Line != p.Line {
		part = new(placement)
		part.Object = part.copy(&format.Object, p.Line)
		if !part.hasIncludes {
			cached.last.Store(part)
		}
	}
	e.size += part.size
	if e.size > maxIncluded {
		return tooLarge(file)
	}
	if err := e.expand(part.Object, append(chain, name), depth); err != nil {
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

func (e *expansion) warn(f diag.Finding) {
	if e.warned == nil {
		e.warned = map[diag.Finding]bool{}
	}
	if !e.warned[f] {
		e.warned[f] = true
		e.label.Findings = append(e.label.Findings, f)
	}
}
