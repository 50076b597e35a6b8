package volume

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/pds3"
)

// Catalogs are the catalog objects of a volume. Lookups ignore letter case and
// spacing, and return nil for what the volume does not describe.
type Catalogs struct {
	// Documents are the notes in the volume's root, such as AAREADME.TXT, and
	// then the files under DOCUMENT other than labels.
	Documents []File

	objects map[catalogKey]*pds3.Object
	files   map[*pds3.Object]string

	wholeDigest, lastingDigest recipe.Digest
}

// Digest stands for all that the lookups and VOLDESC.CAT can say. Unless withRelease is
// set, it leaves out the keywords of [recipe.OfRelease].
func (c *Catalogs) Digest(withRelease bool) recipe.Digest {
	if withRelease {
		return c.wholeDigest
	}
	return c.lastingDigest
}

func (c *Catalogs) digest(description *pds3.Object, omit func(keyword string) bool) (sum recipe.Digest) {
	sum.Object(description, omit)
	for key, object := range c.objects {
		var d recipe.Digest
		d.Texts(key.object, key.name, key.host, c.files[object])
		d.Object(object, omit)
		sum += d // A sum is the same in any order.
	}
	return sum
}

type catalogKey struct{ object, name, host string }

// identifiers holds the keyword that names each kind of catalog object.
var identifiers = map[string]string{
	"DATA_SET":        "DATA_SET_ID",
	"MISSION":         "MISSION_NAME",
	"INSTRUMENT_HOST": "INSTRUMENT_HOST_ID",
	"INSTRUMENT":      "INSTRUMENT_ID",
	"TARGET":          "TARGET_NAME",
	"REFERENCE":       "REFERENCE_KEY_ID",
}

// DataSet returns the DATA_SET object with a DATA_SET_ID.
func (c *Catalogs) DataSet(id string) *pds3.Object { return c.objects[keyOf("DATA_SET", id, "")] }

// Mission returns the MISSION object with a MISSION_NAME or, for "", the first.
func (c *Catalogs) Mission(name string) *pds3.Object { return c.objects[keyOf("MISSION", name, "")] }

// Host returns the INSTRUMENT_HOST object with an INSTRUMENT_HOST_ID.
func (c *Catalogs) Host(id string) *pds3.Object { return c.objects[keyOf("INSTRUMENT_HOST", id, "")] }

// Instrument returns the INSTRUMENT object with an INSTRUMENT_ID, preferring
// that of the given host.
func (c *Catalogs) Instrument(hostID, id string) *pds3.Object {
	return cmp.Or(c.objects[keyOf("INSTRUMENT", id, hostID)], c.objects[keyOf("INSTRUMENT", id, "")])
}

// Target returns the TARGET object with a TARGET_NAME.
func (c *Catalogs) Target(name string) *pds3.Object { return c.objects[keyOf("TARGET", name, "")] }

// Reference returns the REFERENCE object with a REFERENCE_KEY_ID.
func (c *Catalogs) Reference(key string) *pds3.Object { return c.objects[keyOf("REFERENCE", key, "")] }

// File returns the path of the file that holds an object that a lookup gave.
func (c *Catalogs) File(object *pds3.Object) string { return c.files[object] }

func keyOf(object, name, host string) catalogKey {
	tidy := func(s string) string {
		return strings.Join(strings.FieldsFunc(filename.Fold(s), func(r rune) bool { return r <= ' ' || r == '_' }), "")
	}
	return catalogKey{object, tidy(name), tidy(host)}
}

// Catalogs reads the catalog files, once: only the first caller gets findings.
// Of two descriptions of one thing, that to which VOLDESC.CAT points wins.
func (v *Volume) Catalogs(report diag.Reporter) *Catalogs {
	v.catalogsOnce.Do(func() {
		c := &Catalogs{objects: map[catalogKey]*pds3.Object{}, files: map[*pds3.Object]string{}}
		seen := map[string]bool{descriptionIn(v.FS.List("")): true}
		for _, name := range v.catalogFiles() {
			if seen[name] {
				continue
			}
			seen[name] = true
			if label := v.readCatalog(name, report); label != nil {
				c.add(&label.Object, name)
			}
		}
		if v.description != nil { // early volumes have the objects in line
			c.add(&v.description.Object, v.description.File)
		}
		c.Documents = v.documents()
		c.wholeDigest = c.digest(v.Description, func(string) bool { return false })
		c.lastingDigest = c.digest(v.Description, recipe.OfRelease)
		v.catalogs = c
	})
	return v.catalogs
}

func (v *Volume) catalogFiles() (names []string) {
	if v.description != nil {
		for _, p := range v.description.Pointers() {
			if name, ok := v.Labels.Locate(v.description, p); ok && strings.HasSuffix(p.Name, "CATALOG") {
				names = append(names, name)
			}
		}
	}
	for name := range v.FS.FilesUnder("CATALOG") {
		if filename.HasExt(name, "CAT", "LBL", "TXT") && !namedAsNote(name) {
			names = append(names, name)
		}
	}
	for name := range v.FS.List("").Files() {
		if filename.HasExt(name, "CAT") {
			names = append(names, name)
		}
	}
	return names
}

// readCatalog returns nil for a file that cannot be read. That costs only
// descriptions, so it is a warning.
func (v *Volume) readCatalog(name string, report diag.Reporter) *pds3.Label {
	label, fault, err := v.readLabel(name)
	if err != nil {
		expected := filename.HasExt(name, "CAT", "SFD") && (filename.Dir(name) != "" || namedAsNote(name))
		if expected || !errors.Is(err, pds3.ErrNotLabel) {
			report(diag.Warnf("catalog-unreadable", name, fault.Line, "%s", fault.Message).
				WithHint("restore the file from the archive; what it describes is left out"))
		}
		return nil
	}
	reportAll(report, label.Findings)
	return label
}

func (c *Catalogs) add(parent *pds3.Object, file string) {
	for _, object := range parent.Objects {
		keyword, ok := identifiers[object.Name]
		if !ok {
			c.add(object, file)
			continue
		}
		c.files[object] = file
		names, _ := object.Get(keyword)
		hosts := []string{""}
		if value, ok := object.Get("INSTRUMENT_HOST_ID"); ok && object.Name == "INSTRUMENT" {
			hosts = append(hosts, idList(value)...)
		}
		ids := idList(names)
		if object.Name == "MISSION" {
			ids = append(ids, "")
		}
		for _, id := range ids {
			for _, host := range hosts {
				if key := keyOf(object.Name, id, host); c.objects[key] == nil {
					c.objects[key] = object
				}
			}
		}
	}
}

func (v *Volume) documents() (files []File) {
	for _, name := range v.documentNames() {
		files = append(files, v.file(name))
	}
	return files
}

func (v *Volume) documentNames() []string {
	if v.mark == unmarked {
		return nil
	}
	notes := slices.Collect(v.FS.List("").Files())
	notes = slices.DeleteFunc(notes, func(name string) bool { return !namedAsNote(name) })
	return slices.DeleteFunc(slices.AppendSeq(notes, v.FS.FilesUnder("DOCUMENT")), isDetached)
}
