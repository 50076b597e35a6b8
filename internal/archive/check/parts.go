package check

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/pds3"
)

// This file looks for the parts of a volume that are not data.

// checkLayout reports what every PDS3 volume has in its root, and this one lacks.
func checkLayout(v *volume.Volume, report diag.Reporter) {
	for _, part := range []struct {
		names []string
		holds string
	}{
		{[]string{"VOLDESC.CAT", "VOLDESC.SFD"}, "the volume's id and data sets"},
		{[]string{"INDEX"}, "the table of its products"},
		{[]string{"CATALOG"}, "the descriptions of its data set, mission and instrument"},
	} {
		if !slices.ContainsFunc(part.names, func(name string) bool { return inRoot(v, name) }) {
			report(diag.Warnf("volume-part-missing", part.names[0], 0, "the volume has no %s", part.names[0]).
				WithHint("add it, with " + part.holds))
		}
	}
}

func inRoot(v *volume.Volume, name string) bool { return len(v.FS.List("").Named(name)) > 0 }

// labelsOutsideData returns the labels that are no product's, but may point to documents.
func labelsOutsideData(v *volume.Volume) (names []string) {
	all := slices.Collect(v.FS.List("").Files())
	all = slices.DeleteFunc(all, func(name string) bool { return !filename.HasExt(name, "CAT", "SFD") })
	all = slices.AppendSeq(all, v.FS.FilesUnder("CATALOG"))
	all = slices.AppendSeq(all, v.FS.FilesUnder("INDEX"))
	all = slices.DeleteFunc(all, func(name string) bool { return !filename.HasExt(name, "CAT", "SFD", "LBL") })
	if !v.Whole {
		all = nil
	}
	return slices.AppendSeq(all, v.DocumentLabels())
}

// A documentCheck finds the pointers that lead to no document.
type documentCheck struct {
	v     *volume.Volume
	names func() map[string]bool // the names of the files in the folders for documents, at any depth
}

func newDocumentCheck(v *volume.Volume) documentCheck {
	return documentCheck{v, sync.OnceValue(func() map[string]bool {
		names := map[string]bool{}
		for _, folder := range []string{"DOCUMENT", "CATALOG", "LABEL", "CALIB", "GEOMETRY", "SOFTWARE"} {
			for name := range v.FS.FilesUnder(folder) {
				names[documentKey(name)] = true
			}
		}
		for name := range v.FS.List("").Files() {
			names[documentKey(name)] = true
		}
		return names
	})}
}

func documentKey(name string) string { return filename.Fold(filename.Unversioned(path.Base(name))) }

// inFile checks a label that is no product's. Whoever else reads it says if it is unreadable.
func (d documentCheck) inFile(name string) []diag.Finding {
	label, err := d.v.Labels.Label(name)
	if err != nil {
		return nil
	}
	var tables []pds3.Pointer
	if filename.Within(filename.Fold(name), "INDEX") {
		tables = slices.DeleteFunc(label.Pointers(), func(p pds3.Pointer) bool { return label.Child(p.Name) == nil })
	}
	return d.inLabel(label, tables)
}

// inLabel checks all pointers but those to the given data.
func (d documentCheck) inLabel(label *pds3.Label, data []pds3.Pointer) (findings []diag.Finding) {
	passed := map[string]bool{"": true}
	for _, p := range data {
		passed[filename.Fold(p.File)] = true
	}
	var missing [][]pds3.Pointer // neighbours of one name together
	for _, p := range label.Pointers() {
		if passed[filename.Fold(p.File)] || mayDangle(p) {
			continue
		}
		passed[filename.Fold(p.File)] = true
		if _, found := d.v.Labels.Locate(label, p); found || d.names()[documentKey(p.File)] {
			continue
		}
		if last := len(missing) - 1; last >= 0 && missing[last][0].Name == p.Name {
			missing[last] = append(missing[last], p)
		} else {
			missing = append(missing, []pds3.Pointer{p})
		}
	}
	for _, pointers := range missing {
		findings = append(findings, missingDocuments(label.File, pointers))
	}
	return findings
}

func missingDocuments(label string, pointers []pds3.Pointer) diag.Finding {
	const mostNamed = 10
	var files []string
	for _, p := range pointers[:min(len(pointers), mostNamed)] {
		files = append(files, p.File)
	}
	list := strings.Join(files, ", ")
	if len(pointers) > mostNamed {
		list += fmt.Sprintf(" and %d more", len(pointers)-mostNamed)
	}
	first := pointers[0]
	return diag.Warnf("document-missing", label, first.Line, "^%s points to what is not on the volume: %s",
		first.Name, list).WithHint("deliver the file, or correct the pointer in every label that has it")
}

// mayDangle knows the pointers whose files are not missed here. A format file has a finding of its
// own, and complete volumes leave out unpacked data and the targets that PDS has already described.
func mayDangle(p pds3.Pointer) bool {
	isDescription := strings.HasSuffix(p.Name, "DESC") || strings.HasSuffix(p.Name, "DESCRIPTION")
	isUnpacked := p.Name == "UNCOMPRESSED_FILE" || p.In.Name == "UNCOMPRESSED_FILE" && !isDescription
	return isUnpacked || p.Name == "TARGET_CATALOG" || strings.HasSuffix(p.Name, "STRUCTURE")
}

// OnceForEachDocument passes on only the first finding about a document, since every label may point to it.
func OnceForEachDocument(report diag.Reporter) diag.Reporter {
	var said sync.Map
	return func(f diag.Finding) {
		if f.Code == "document-missing" {
			if _, repeats := said.LoadOrStore(f.Message, true); repeats {
				return
			}
		}
		report(f)
	}
}
