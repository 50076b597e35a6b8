package volume

import (
	"fmt"
	"slices"

	"github.com/pds3stac/pds3stac/diag"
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
	onDisk := func(f File) bool { return f.OnDisk }
	if len(c.uncompressed) > 0 && !slices.ContainsFunc(p.Files, onDisk) {
		if files := v.filesOf(p, c.uncompressed); slices.ContainsFunc(files, onDisk) {
			p.Files, p.Pointers = files, c.uncompressed
		}
	}
	attached := slices.ContainsFunc(p.Files, func(f File) bool { return f.Path == p.Path })
	if !attached && !hasExt(p.Path, "LBL") {
		switch {
		case len(c.data) == 0:
			attached, p.Files = true, []File{v.file(p.Path)}
		case len(p.Files) == 1 && !p.Files[0].OnDisk && (p.Files[0].Pointer.Offset > 0 || p.Files[0].Pointer.Record > 1) && has(&p.Label.Object, "LABEL_RECORDS"):
			// It points into itself, under the name that it once had.
			own := v.file(p.Path)
			own.Pointer = p.Files[0].Pointer
			attached, p.Files[0] = true, own
		}
	}
	if p.Detached = !attached; p.Detached {
		p.LabelFile = v.file(p.Path)
	}

	var missing []File
	for _, f := range p.Files {
		if !f.OnDisk {
			missing = append(missing, f)
		}
	}
	if len(missing) > 0 {
		what := missing[0].Path + " is"
		if len(missing) > 1 {
			what = fmt.Sprintf("%s and %d more are", missing[0].Path, len(missing)-1)
		}
		p.Report(diag.Warnf("data-missing", p.Path, missing[0].Pointer.Line, "the data file %s not on disk", what).
			WithHint(v.remedy(missing[0].Path, fetchIt)))
	}
}

func (v *Volume) filesOf(p *Product, pointers []pds3.Pointer) (files []File) {
	for i, pointer := range pointers {
		if i > 0 && pointer.File == pointers[i-1].File {
			continue
		}
		name, ok := v.Labels.Locate(p.Label, pointer)
		switch {
		case name == "":
			p.Report(diag.Warnf("pointer-outside", p.Path, pointer.Line, "^%s leads outside the volume, to %s, and is not followed", pointer.Name, pointer.File).
				WithHint("name a folder that holds both the label and its data"))
		case !slices.ContainsFunc(files, func(f File) bool { return f.Path == name || !ok && sameName(f.Path, name) }):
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
	size, onDisk := v.FS.Size(actual)
	return File{Path: actual, OnDisk: onDisk, Size: size}
}

// fileNamed describes a file that may or may not be on disk.
func (v *Volume) fileNamed(name string) File {
	if actual, e, err := v.FS.find(name); err == nil && !e.isDir && e.remark == nil {
		return v.file(actual)
	}
	return File{Path: name}
}

const fetchIt = "fetch it from the archive, unless this copy is meant to be partial"

// remedy says what to do about a missing file: the usual, unless it was skipped.
func (v *Volume) remedy(name, usual string) string {
	for ; name != ""; name, _ = split(name) {
		actual, e, err := v.FS.find(name)
		if err != nil {
			continue
		}
		if e.refusal() == accepted {
			break
		}
		skipped := e.refusal().finding(actual)
		return fmt.Sprintf("%s: %s; %s", actual, skipped.Message, skipped.Hint)
	}
	return usual
}
