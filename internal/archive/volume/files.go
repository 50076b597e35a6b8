package volume

import (
	"fmt"
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/pds3"
)

// pathsOf returns every file that a label describes, on disk or not.
func (v *Volume) pathsOf(label *pds3.Label, c contents) (paths []string) {
	for _, pointers := range [...][]pds3.Pointer{c.data, c.uncompressed, c.documents} {
		for i, p := range pointers {
			if i > 0 && p.File == pointers[i-1].File {
				continue
			}
			if name, _ := v.Labels.Locate(label, p); name != "" && name != label.File {
				paths = append(paths, name)
			}
		}
	}
	return paths
}

// addFiles gives a labelled product its files, and reports those that it lacks.
func (v *Volume) addFiles(p *Product, c contents) {
	if len(c.data) == 0 {
		c.data = c.documents
	}
	p.Pointers = c.data
	p.Files = v.filesOf(p, c.data)
	if len(c.uncompressed) > 0 && !slices.ContainsFunc(p.Files, isOnDisk) {
		if files := v.filesOf(p, c.uncompressed); slices.ContainsFunc(files, isOnDisk) {
			p.Files, p.Pointers = files, c.uncompressed
		}
	}
	attached := slices.ContainsFunc(p.Files, func(f File) bool { return f.Path == p.Path })
	if !attached && !isDetached(p.Path) {
		switch {
		case len(c.data) == 0:
			attached, p.Files = true, []File{v.file(p.Path)}
		case p.pointsIntoItself():
			own := v.file(p.Path)
			own.Pointer = p.Files[0].Pointer
			attached, p.Files[0] = true, own
		}
	}
	p.Detached = !attached
	if p.Detached {
		p.LabelFile = v.file(p.Path)
	}
	v.reportMissing(p)
}

// pointsIntoItself recognises an attached label that calls its own file by a
// name that it no longer has.
func (p *Product) pointsIntoItself() bool {
	if len(p.Files) != 1 || p.Files[0].OnDisk {
		return false
	}
	pointer := p.Files[0].Pointer
	return (pointer.Offset > 0 || pointer.Record > 1) && has(&p.Label.Object, "LABEL_RECORDS")
}

func (v *Volume) reportMissing(p *Product) {
	var missing []File
	for _, f := range p.Files {
		if !f.OnDisk && !v.FS.requestFailed(f.Path) {
			missing = append(missing, f)
		}
	}
	if len(missing) == 0 {
		return
	}
	what := missing[0].Path + " is"
	if len(missing) > 1 {
		what = fmt.Sprintf("%s and %d more are", missing[0].Path, len(missing)-1)
	}
	p.Report(diag.Warnf("data-missing", p.Path, missing[0].Pointer.Line, "the data file %s not on disk", what).
		WithHint(v.remedy(missing[0].Path, fetchIt)))
}

func isOnDisk(f File) bool { return f.OnDisk }

func (v *Volume) filesOf(p *Product, pointers []pds3.Pointer) (files []File) {
	seen := map[string]bool{} // by path, and by folded path after a slash
	for i, pointer := range pointers {
		if i > 0 && pointer.File == pointers[i-1].File {
			continue
		}
		name, ok := v.Labels.Locate(p.Label, pointer)
		isRepeat := seen[name] || !ok && seen["/"+filename.Fold(name)]
		switch {
		case name == "":
			p.Report(diag.Warnf("pointer-outside", p.Path, pointer.Line,
				"^%s leads outside the volume, to %s, and is not followed", pointer.Name, pointer.File).
				WithHint("name a folder that holds both the label and its data"))
		case !isRepeat:
			if len(pointers) > 1 {
				seen[name], seen["/"+filename.Fold(name)] = true, true
			}
			file := File{Path: name}
			if ok {
				file = v.file(name)
			}
			file.Pointer = pointer
			files = append(files, file)
		}
	}
	return files
}

// file describes a file that a listing has shown, under its name on disk.
func (v *Volume) file(actual string) File {
	size, err := v.FS.Size(actual)
	return File{Path: actual, OnDisk: err == nil, Size: size}
}

// fileNamed describes a file that may or may not be on disk.
func (v *Volume) fileNamed(name string) File {
	if actual, e, err := v.FS.Find(name); err == nil && e.IsFile() {
		return v.file(actual)
	}
	return File{Path: name}
}
