package raster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/pds3"
)

// A description is an image's object in its label.
type description struct {
	label   *pds3.Label
	object  *pds3.Object
	scope   []*pds3.Object // the object, then those around it
	pointer pds3.Pointer
}

// lesserWords mark the images that only accompany another.
var lesserWords = []string{
	"BROWSE", "THUMB", "CALIBRATION", "DARK", "FLAT", "ERROR", "SIGMA", "SNR", "QUALITY", "FLAG", "MASK", "EXTENSION",
}

// Describes reports whether a label has an image or a cube, on disk or not.
func Describes(label *pds3.Label) bool {
	_, ok := mainImage(label)
	return ok
}

// mainImage returns the plain IMAGE or QUBE. Without one it returns the first of
// the largest images, and a companion such as an error plane only as a last resort.
func mainImage(label *pds3.Label) (*description, bool) {
	found := images(label, label.Pointers(), []*pds3.Object{&label.Object})
	if len(found) == 0 {
		return nil, false
	}
	return slices.MaxFunc(found, func(a, b *description) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(a.area(), b.area()))
	}), true
}

// images returns the images under scope[0] to which a pointer leads.
func images(label *pds3.Label, pointers []pds3.Pointer, scope []*pds3.Object) (found []*description) {
	seen := map[string]int{}
	for _, o := range scope[0].Objects {
		inner := slices.Concat([]*pds3.Object{o}, scope)
		if o.Group || !isImage(o) {
			found = append(found, images(label, pointers, inner)...)
			continue
		}
		if pointer, ok := pointerTo(pointers, inner, seen[o.Name]); ok {
			found = append(found, &description{label: label, object: o, scope: inner, pointer: pointer})
		}
		seen[o.Name]++
	}
	return found
}

func isImage(o *pds3.Object) bool {
	return has(o, "CORE_ITEMS") || has(o, "LINES") && has(o, "LINE_SAMPLES")
}

// pointerTo returns the pointer to the nth object of its name in its parent.
func pointerTo(pointers []pds3.Pointer, scope []*pds3.Object, nth int) (pds3.Pointer, bool) {
	name := scope[0].Name
	for _, around := range scope[1:] {
		var named []pds3.Pointer
		for _, p := range pointers {
			// Labels of cubes mix up ^QUBE and SPECTRAL_QUBE.
			isAlias := strings.HasSuffix(name, "QUBE") && strings.HasSuffix(p.Name, "QUBE") &&
				around.Child(p.Name) == nil
			if p.In == around && (p.Name == name || isAlias) {
				named = append(named, p)
			}
		}
		if nth < len(named) {
			return named[nth], true
		}
	}
	// A FILE object may name its file instead.
	file, _ := scope[1].Get("FILE_NAME")
	namesFile := strings.HasSuffix(scope[1].Name, "FILE") && !file.Null()
	return pds3.Pointer{Name: name, File: file.ID()}, namesFile && nth == 0
}

func (d *description) rank() int {
	name := d.object.Name
	switch {
	case name == "IMAGE" || name == "QUBE" || name == "SPECTRAL_QUBE":
		return 2
	case slices.ContainsFunc(lesserWords, func(word string) bool { return strings.Contains(name, word) }):
		return 0
	}
	return 1
}

func (d *description) area() float64 {
	area := float64(count(d.object, "LINES")) * float64(count(d.object, "LINE_SAMPLES"))
	if items := counts(d.object, "CORE_ITEMS"); len(items) >= 2 {
		area = float64(items[0]) * float64(items[1])
	}
	return area
}

// locate finds the image's file, or else the compressed file that stands in for it.
func (d *description) locate(labels *pds3.Loader) (string, error) {
	name, ok := labels.Locate(d.label, d.pointer)
	if ok {
		return name, nil
	}
	compressed := d.label.Child("COMPRESSED_FILE")
	if file, _ := compressed.Get("FILE_NAME"); !file.Null() {
		if name, ok := labels.Locate(d.label, pds3.Pointer{File: file.ID()}); ok {
			d.scope = append(d.scope, compressed)
			return name, nil
		}
	}
	// An attached label may call its own file by a name that it no longer has.
	isAttached := has(&d.label.Object, "LABEL_RECORDS") && !strings.HasSuffix(strings.ToUpper(d.label.File), ".LBL")
	if isAttached && (d.pointer.Offset > 0 || d.pointer.Record > 1) {
		return d.label.File, nil
	}
	return "", ErrNone
}

// encoding returns "" for samples that are stored as they are.
func (d *description) encoding() string {
	switch encoding := Symbol(d.scope, "ENCODING_TYPE"); encoding {
	case "NONE", "UNCOMPRESSED", "RAW", "NOT_APPLICABLE", "DCT_DECOMPRESSED":
		return ""
	default:
		return encoding
	}
}

func (d *description) unknownEncoding(encoding string) error {
	return diag.Warnf("picture-encoding", d.label.File, d.lineOf("ENCODING_TYPE"),
		"no picture is made of it, since the encoding %s is not one that can be decoded", encoding).
		WithHint("deliver a browse image with the product")
}

// fault says that a keyword, or the lack of it, leaves the layout unknown.
func (d *description) fault(keyword, format string, args ...any) error {
	return diag.Warnf("picture-layout", d.label.File, d.lineOf(keyword), "no picture is made of it, since %s",
		fmt.Sprintf(format, args...)).WithHint("correct the " + d.object.Name + " object")
}

func (d *description) lineOf(keyword string) int {
	return cmp.Or(Keyword(d.scope, keyword).Line, d.object.Line)
}

// Keyword returns the innermost value of a keyword that is not null.
func Keyword(scope []*pds3.Object, keyword string) pds3.Value {
	for _, o := range scope {
		if value, _ := o.Get(keyword); !value.Null() {
			return value
		}
	}
	return pds3.Value{}
}

// Symbol returns a [Keyword] in upper case, with underscores for its spaces.
func Symbol(scope []*pds3.Object, keyword string) string {
	return strings.ReplaceAll(strings.ToUpper(Keyword(scope, keyword).Text()), " ", "_")
}

func has(o *pds3.Object, keyword string) bool {
	_, ok := o.Get(keyword)
	return ok
}

// count returns 0 for a keyword that is absent or null, and -1 for one that is no count.
func count(o *pds3.Object, keyword string) int64 {
	value, _ := o.Get(keyword)
	return countOf(value)
}

func countOf(value pds3.Value) int64 {
	if n, ok := value.Int(); ok || value.Null() && !strings.ContainsAny(value.Raw, "0123456789") {
		return max(n, -1)
	}
	return -1
}

func counts(o *pds3.Object, keyword string) (list []int64) {
	if value, _ := o.Get(keyword); !value.Null() {
		for _, member := range value.List() {
			list = append(list, countOf(member))
		}
	}
	return list
}
