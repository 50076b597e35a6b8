package mapper

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/pds3"
)

// A productFile is a file that a label points to, and the role of its asset.
type productFile struct {
	volume.File
	role string
}

// title names the file at an index of [reading.files].
func (f productFile) title(index int) string {
	switch {
	case index == 0:
		return usualAssets["data"].title
	case f.role == "metadata":
		return "Header or auxiliary file"
	}
	return "Data " + strconv.Itoa(index+1)
}

// formatFiles returns the files on disk that the label includes, without which
// a binary table cannot be read.
func (r *reading) formatFiles() (files []volume.File) {
	label := r.product.Label
	if label == nil {
		return nil
	}
	seen := map[string]bool{}
	for _, pointer := range label.Pointers() {
		if !strings.HasSuffix(pointer.Name, "STRUCTURE") || pointer.File == "" {
			continue
		}
		name, ok := r.volume.Labels.Locate(label, pointer)
		if !ok && len(files) > 0 { // One format file may name another beside it.
			name, ok = r.volume.Labels.Locate(&pds3.Label{File: files[len(files)-1].Path}, pointer)
		}
		if ok && !seen[name] {
			size, err := r.volume.FS.Size(name)
			files = append(files, volume.File{Path: name, OnDisk: err == nil, Size: size})
			seen[name] = true
		}
	}
	return files
}

// files returns the product's files in the order of their asset keys. That is the
// label's order, except that the first file with data changes places with a
// header before it. A product of nothing but headers has them as its data.
func (r *reading) files() []productFile {
	p, kinds := r.product, config.BuiltinKinds()
	files := make([]productFile, len(p.Files))
	for i, file := range p.Files {
		files[i] = productFile{file, "data"}
	}
	if len(files) < 2 {
		return files
	}
	holdsData := map[string]bool{}
	for _, pointer := range p.Pointers {
		if !glob.MatchAny(kinds.MetadataPointers, pointer.Name) {
			holdsData[strings.ToUpper(pointer.File)] = true
		}
	}
	isData := func(f productFile) bool {
		name := filename.Unversioned(path.Base(f.Path))
		return holdsData[strings.ToUpper(f.Pointer.File)] && !glob.MatchAny(kinds.MetadataFiles, name)
	}
	first := slices.IndexFunc(files, isData)
	if first < 0 {
		return files
	}
	for i := range files {
		if !isData(files[i]) {
			files[i].role = "metadata"
		}
	}
	files[0], files[first] = files[first], files[0]
	return files
}
