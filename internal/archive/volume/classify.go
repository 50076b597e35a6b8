package volume

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/pds3"
)

// A kind is what a label describes, going by its content alone.
type kind int

const (
	dataLabel     kind = iota
	pictureLabel       // only a PNG, JPEG or the like, as a document
	textLabel          // only documents and text
	browseLabel        // a browse product by its own account
	indexLabel         // a table of products
	auxiliaryList      // a browse, geometry or checksum index, or one that names no files
	catalogLabel
	includeFile // objects for other labels to include
	voidLabel   // nothing at all, as when it was cut short
)

// contents are the files that a label describes, by their part in the product.
type contents struct {
	data         []pds3.Pointer
	documents    []pds3.Pointer
	uncompressed []pds3.Pointer // what decompressing the data would give
	references   []pds3.Pointer // what explains it, and many other products
}

func contentsOf(label *pds3.Label) contents {
	var c contents
	pointers := label.Pointers()
	compressed := slices.ContainsFunc(pointers, func(p pds3.Pointer) bool { return p.Name == "COMPRESSED_FILE" })
	pointsToData := map[*pds3.Object]bool{}
	for _, p := range pointers {
		if p.In != &label.Object && !isReference(label, p) {
			pointsToData[p.In] = true
		}
	}
	// A FILE object may name its file by keyword alone.
	stated := len(pointers)
	for _, object := range label.Objects {
		if object.Name != "FILE" && !strings.HasSuffix(object.Name, "_FILE") || object.Group {
			continue
		}
		compressed = compressed || object.Name == "COMPRESSED_FILE"
		named, ok := filePointer(object)
		if ok && !pointsToData[object] {
			pointers = append(pointers, named)
		}
	}
	if len(pointers) > stated {
		slices.SortStableFunc(pointers, func(a, b pds3.Pointer) int { return cmp.Compare(a.Line, b.Line) })
	}
	for _, p := range pointers {
		switch {
		case isReference(label, p):
			c.references = append(c.references, p)
		case compressed && (p.Name == "UNCOMPRESSED_FILE" || p.In != nil && p.In.Name == "UNCOMPRESSED_FILE"):
			c.uncompressed = append(c.uncompressed, p)
		case isDocument(p.Name):
			c.documents = append(c.documents, p)
		default:
			c.data = append(c.data, p)
		}
	}
	if len(c.data) == 0 {
		c.data, c.uncompressed = c.uncompressed, nil
	}
	// A detached label holds no data, whatever a stray pointer says.
	inOwnFile := func(p pds3.Pointer) bool { return p.File == "" }
	if isDetached(label.File) && slices.ContainsFunc(c.data, func(p pds3.Pointer) bool { return !inOwnFile(p) }) {
		c.data = slices.DeleteFunc(c.data, inOwnFile)
	}
	// A minimal label has FILE_NAME and no pointer.
	if len(c.data)+len(c.documents) == 0 && isDetached(label.File) {
		if named, ok := filePointer(&label.Object); ok && !isDetached(named.File) {
			c.data = append(c.data, named)
		}
	}
	return c
}

// own drops the files that a label points to without describing them or sharing
// their name, as they may be products in their own right. It reports whether
// some files are dropped and others remain.
func (c contents) own(label *pds3.Label) (_ contents, fewer bool) {
	all := len(c.data)
	if all < 2 {
		return c, false
	}
	onlyMentioned := func(p pds3.Pointer) bool {
		if p.File == "" || filename.Equal(filename.Stem(label.File), filename.Stem(p.File)) {
			return false
		}
		return !strings.HasSuffix(p.In.Name, "FILE") && label.Child(p.Name) == nil
	}
	c.data = slices.DeleteFunc(slices.Clone(c.data), onlyMentioned)
	return c, 0 < len(c.data) && len(c.data) < all
}

// onlyPictures reports whether the label's files are all PNG, JPEG or the like.
func (c contents) onlyPictures() bool {
	other := func(p pds3.Pointer) bool { return !isPicture(p) }
	return !slices.ContainsFunc(c.data, other) && !slices.ContainsFunc(c.documents, other)
}

func filePointer(object *pds3.Object) (pds3.Pointer, bool) {
	value, ok := object.Get("FILE_NAME")
	if !ok || value.Null() || len(value.Items) > 0 {
		return pds3.Pointer{}, false
	}
	return pds3.Pointer{Name: cmp.Or(object.Name, "FILE"), File: value.ID(), Line: value.Line, In: object}, true
}

// isReference recognises pointers to files that explain a product, and that many
// products share.
func isReference(label *pds3.Label, p pds3.Pointer) bool {
	for _, suffix := range [...]string{"STRUCTURE", "DESCRIPTION", "DESC", "CATALOG"} {
		if strings.HasSuffix(p.Name, suffix) {
			return true
		}
	}
	if strings.Contains(p.Name, "MAP_PROJECT") || p.In != nil && !describesProduct(p.In.Name) {
		return true
	}
	// Under other names, a pointer to prose gives itself away by having no object.
	return filename.HasExt(p.File, "TXT", "CAT", "FMT", "PDF", "ASC", "HTM", "HTML", "DOC") &&
		!isDocument(p.Name) && !strings.HasSuffix(p.Name, "TABLE") && !strings.Contains(p.Name, "FILE") &&
		label.Child(p.Name) == nil
}

func isDocument(object string) bool {
	return strings.HasSuffix(object, "DOCUMENT") || object == "TEXT" || strings.HasSuffix(object, "_TEXT")
}

func isDocumentObject(o *pds3.Object) bool { return isDocument(o.Name) }

func isPicture(p pds3.Pointer) bool { return mediatype.IsImage(p.File) }

func isCatalogObject(o *pds3.Object) bool {
	switch o.Name {
	case "VOLUME", "CATALOG", "DATA_SET", "DATA_SET_COLLECTION", "DATA_SET_RELEASE", "DATA_SET_MAP_PROJECTION",
		"DATA_SET_HOUSEKEEPING", "MISSION", "INSTRUMENT", "INSTRUMENT_HOST", "TARGET", "REFERENCE", "PERSONNEL",
		"SOFTWARE", "INVENTORY", "NSSDC_DATA_SET_ID":
		return !o.Group
	}
	return false
}

func kindOf(label *pds3.Label, c contents) kind {
	identified := has(&label.Object, "PRODUCT_ID")
	isData := func(p pds3.Pointer) bool { return !isPicture(p) && !strings.Contains(p.Name, "BROWSE") }
	if _, ok := label.Get("BROWSE_USAGE_ID"); ok && !slices.ContainsFunc(c.data, isData) {
		return browseLabel
	}
	if k, ok := listKind(label, c); ok {
		return k
	}
	switch {
	case len(c.data) > 0:
		return dataLabel
	case len(c.documents) > 0 && c.onlyPictures():
		return pictureLabel
	case len(c.documents) > 0 || slices.ContainsFunc(label.Objects, isDocumentObject):
		return textLabel
	case !identified && (filename.HasExt(label.File, "CAT") || slices.ContainsFunc(label.Objects, isCatalogObject)):
		return catalogLabel
	case identified || has(&label.Object, "DATA_SET_ID") || has(&label.Object, "IMAGE_ID"):
		return dataLabel
	case len(label.Objects) > 0:
		return includeFile
	}
	return voidLabel
}

// listKind recognises the labels of tables that list other files.
func listKind(label *pds3.Label, c contents) (kind, bool) {
	var table *pds3.Object
	for _, object := range label.Objects {
		switch {
		case object.Group || strings.HasSuffix(object.Name, "HEADER"):
		case table == nil && (strings.HasSuffix(object.Name, "TABLE") || strings.HasSuffix(object.Name, "SPREADSHEET")):
			table = object
		default:
			return 0, false
		}
	}
	if table == nil || len(c.data) == 0 {
		return 0, false
	}
	var path, id, checksum bool
	for _, column := range table.Objects {
		value, _ := column.Get("NAME")
		name := strings.ReplaceAll(filename.Fold(value.Raw), " ", "_")
		switch {
		case strings.HasSuffix(name, "FILE_SPECIFICATION_NAME"),
			strings.HasPrefix(name, "FILE") && containsAny(name, "SPEC", "PATH"):
			path = true
		case name == "PRODUCT_ID" || name == "FILENAME" || name == "PATH_NAME" || strings.HasSuffix(name, "FILE_NAME"):
			id = true
		default:
			checksum = checksum || strings.Contains(name, "CHECKSUM") || strings.HasPrefix(name, "MD5")
		}
	}
	names := foldedStem(label.File) + " " + table.Name
	declared := has(table, "INDEX_TYPE") || table.Name == "INDEX_TABLE" || table.Name == "INDEX_SPREADSHEET"
	identified := has(&label.Object, "PRODUCT_ID")
	amongData := zoneOf(filename.Dir(label.File)) == dataZone
	switch {
	case table.Name == "CHECKSUM_TABLE" || checksum && (path || id) && len(table.Objects) <= 3:
		return auxiliaryList, true
	case !path && !id: // a summary, unless it is data such as a refractive index
		return auxiliaryList, namedAsIndex(label.File) && !identified
	case !declared && !containsAny(names, "INDEX", "INDX") && (!path || identified):
		return 0, false
	case !declared && !strings.HasSuffix(table.Name, "INDEX_TABLE") && amongData && identified:
		return 0, false // a log of observations, say
	case browseName.MatchString(names) || strings.HasPrefix(names, "GEO_") || strings.HasPrefix(table.Name, "GEO_"):
		return auxiliaryList, true
	}
	return indexLabel, true
}

func has(object *pds3.Object, keyword string) bool {
	value, ok := object.Get(keyword)
	return ok && !value.Null()
}
