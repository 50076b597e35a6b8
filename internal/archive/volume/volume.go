// Package volume finds PDS3 volumes in a storage and lists their products, which are
// the rows of their indexes joined with the data labels that are there.
package volume

import (
	"cmp"
	"errors"
	"iter"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/pds3"
)

// A Volume is the unit of work: an archive volume, the part of one that was
// asked for, or a folder of loose labels.
type Volume struct {
	Root        string // the absolute path or URL of its folder
	Folder      string // the name of that folder
	Rel         string // slash path from the PATH given to Root; "" if Root is PATH or above it
	Below       string // slash path from Root down to the folder that holds every PATH given
	ID          string // VOLUME_ID, or ""
	Name        string // ID, else the folder's name
	DataSets    []string
	Whole       bool // not just a part of it
	Nameless    bool // VOLDESC.CAT failed to be read, so Name and DataSets are not to be trusted
	RowsLacking bool // Products found an index to be cut short, absent or unreadable
	FS          *FS
	Labels      *pds3.Loader
	Description *pds3.Object // the VOLUME object of VOLDESC.CAT, or nil

	// Given, if it is set, is joined to the products. GivenUse then says with what result.
	Given    *GivenTables
	GivenUse side.Use

	// Reuse must be set if FS.Recipes is. It is called in place of the visit of a product
	// whose files and rows are as they were, with the Note of the last visit and a mere
	// sketch of the label. If it reports false, the product is read and visited.
	Reuse func(p *Product, note []byte) (bool, error)

	place       storage.Place
	within      string
	unlisted    error // why the server gives no listing of the root, if it gives none
	mark        mark
	workers     int
	description *pds3.Label
	folders     []string // those asked for; "" is the root
	files       []string // those named outright
	nested      []string // roots of other volumes

	inventory *Inventory // nil unless one is being taken

	catalogsOnce, checksumsOnce sync.Once
	catalogs                    *Catalogs
	checksums                   *Checksums
}

// describe reads VOLDESC.CAT.
func (v *Volume) describe(report diag.Reporter) {
	root := v.FS.List("")
	v.mark = markOf(v.FS.View, root, v.Folder) // again, since a link in the root may have been admitted
	name := descriptionIn(root)
	if name == "" {
		return
	}
	v.description = v.readCatalog(name, report)
	if v.description == nil {
		v.Nameless = v.FS.ReadFailed()
		return
	}
	v.Description = v.description.Child("VOLUME")
	for _, object := range []*pds3.Object{v.Description, &v.description.Object} {
		if value, ok := object.Get("VOLUME_ID"); ok && v.ID == "" && len(idList(value)) > 0 {
			v.ID = idList(value)[0]
		}
		if value, ok := object.Get("DATA_SET_ID"); ok && v.DataSets == nil {
			v.DataSets = idList(value)
		}
	}
	v.Name = cmp.Or(v.ID, v.Folder)
}

// Within returns the PATH that was searched to find the volume, or "" if only a
// part of the volume was asked for.
func (v *Volume) Within() string {
	if !v.Whole {
		return ""
	}
	return v.within
}

// Named returns the files that were named outright, by their paths from the root.
func (v *Volume) Named() []string { return v.files }

// soleDataSet returns the volume's data set if it has only one, and otherwise "".
func (v *Volume) soleDataSet() string {
	if len(v.DataSets) == 1 {
		return v.DataSets[0]
	}
	return ""
}

// Selects reports whether a file, spelled in any case, is in the part of the
// volume that was asked for.
func (v *Volume) Selects(name string) bool {
	return !v.inNested(name) && (withinAny(name, v.folders) || withinAny(name, v.files))
}

func (v *Volume) inNested(name string) bool { return withinAny(name, v.nested) }

// selectsFolder reports whether a folder, spelled as it is stored, was asked for.
func (v *Volume) selectsFolder(dir string) bool {
	return slices.ContainsFunc(v.folders, func(selected string) bool { return filename.Within(dir, selected) })
}

// withinAny reports whether name is or lies under one of dirs, in any letter case.
func withinAny(name string, dirs []string) bool {
	return slices.ContainsFunc(dirs, func(dir string) bool {
		n := len(dir)
		endsAName := len(name) == n || len(name) > n && name[n] == '/'
		return n == 0 || endsAName && filename.Equal(name[:n], dir)
	})
}

// readLabel reads a label. Every error comes with the finding that explains it.
func (v *Volume) readLabel(name string) (*pds3.Label, diag.Finding, error) {
	label, err := v.Labels.Label(name)
	switch {
	case err == nil:
		return label, diag.Finding{}, nil
	case !errors.Is(err, pds3.ErrNotLabel):
		fault := diag.From(err, "read-failed", name)
		if storage.IsFailure(err) {
			fault.Hint = AskAgain
		}
		return nil, fault, err
	}
	why := "the file does not start with a PDS3 label"
	if info, err := v.FS.Stat(name); err == nil && info.Size() == 0 {
		why = "the file is empty"
	}
	return nil, diag.Errorf("not-a-label", name, 1, "%s", why).
		WithHint("restore the label from the archive; a data file needs its label attached or beside it"), err
}

// DocumentLabels yields the detached labels under DOCUMENT that were asked for.
func (v *Volume) DocumentLabels() iter.Seq[string] {
	return func(yield func(string) bool) {
		for name := range v.FS.FilesUnder("DOCUMENT") {
			if isDetached(name) && withinAny(name, v.folders) && !yield(name) {
				return
			}
		}
	}
}

// LabelFindings returns what is wrong with a label, if anything.
func (v *Volume) LabelFindings(name string) []diag.Finding {
	label, fault, err := v.readLabel(name)
	if err != nil {
		return []diag.Finding{fault}
	}
	return label.Findings
}

func reportAll(report diag.Reporter, findings []diag.Finding) {
	for _, f := range findings {
		report(f)
	}
}
