package check

import (
	"bytes"
	"io"
	"io/fs"
	"math"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/pds3"
)

// A size is the least that a file must hold, and what in the label says so.
type size struct {
	bytes int64
	line  int
	by    string
}

// statedSize returns the largest size that a label implies for the file to which
// pointers lead. The label's own record counts apply only to a file that is
// alone, or that the label is attached to.
func statedSize(label *pds3.Label, pointers []pds3.Pointer, file string, alone bool) (largest size) {
	consider := func(bytes float64, line int, by string) {
		if n := int64(min(math.Ceil(bytes), 1<<62)); n > largest.bytes {
			largest = size{n, line, by}
		}
	}
	for _, p := range pointers {
		scope := &label.Object
		if p.In != nil && strings.HasSuffix(p.In.Name, "FILE") {
			scope = p.In
		}
		recordType := symbol(scope, "RECORD_TYPE")
		if alone || file == label.File || scope != &label.Object {
			if recordType == "FIXED_LENGTH" || recordType == "" {
				records, _ := scope.Get("FILE_RECORDS")
				total := number(scope, "FILE_RECORDS", 0) * number(scope, "RECORD_BYTES", 0)
				consider(total, records.Line, "FILE_RECORDS and RECORD_BYTES make")
			}
			stated, _ := scope.Get("FILE_SIZE")
			consider(number(scope, "FILE_SIZE", 0), stated.Line, "FILE_SIZE is")
		}
		object, named := scope.Child(p.Name), file
		if !filename.Gzipped(p.File) {
			named = filename.Plain(file)
		}
		// Where records vary in length, RECORD_BYTES and ROW_BYTES are only the longest.
		ragged := recordType == "VARIABLE_LENGTH" || recordType == "STREAM"
		switch {
		case object == nil:
			if p.In == nil || number(p.In, "FILE_RECORDS", 1) > 0 {
				consider(1, p.Line, "^"+p.Name+" needs at least")
			}
		case isEncoded(object, named) && !ragged:
			consider(max(number(object, "BYTES", 0), 1), p.Line, "its "+p.Name+" needs at least")
		case isEncoded(object, named), ragged && (p.Record > 1 || !isBinary(object)):
			consider(min(number(object, "ROWS", 1), 1), p.Line, "its "+p.Name+" needs at least")
		default:
			consider(float64(p.Offset)+objectBytes(object), p.Line, "its "+p.Name+" ends at byte")
		}
	}
	return largest
}

// describedSize returns the size of a file as its label means it. A gzipped file is unpacked,
// unless a pointer names it as gzipped. One that breaks off counts as far as it goes.
func describedSize(fsys fs.FS, pointers []pds3.Pointer, file volume.File) int64 {
	namesPacked := func(p pds3.Pointer) bool { return filename.Gzipped(p.File) }
	if !filename.Gzipped(file.Path) || slices.ContainsFunc(pointers, namesPacked) {
		return file.Size
	}
	content, err := fsys.Open(file.Path)
	if err != nil {
		return 0
	}
	defer content.Close()
	size, _ := io.Copy(io.Discard, content) // The volume notes a failure to read.
	return size
}

// lacksRows compares the lines of a STREAM file with the ROWS of its tables, whose
// size in bytes the label cannot tell. A file that has room for rows of the
// longest length is not read.
func lacksRows(
	fsys fs.FS, label *pds3.Label, pointers []pds3.Pointer, file volume.File,
) (lines, rows int64, lacks bool) {
	isStream := symbol(&label.Object, "RECORD_TYPE") == "STREAM"
	var longest float64
	for _, p := range pointers {
		o := label.Child(p.Name)
		if isStream && p.In == &label.Object && symbol(o, "INTERCHANGE_FORMAT") != "BINARY" {
			rows = max(rows, int64(number(o, "ROWS", 0)))
			longest += number(o, "ROWS", 0) * number(o, "ROW_BYTES", math.MaxInt32)
		}
	}
	if rows == 0 || float64(file.Size) >= longest {
		return 0, rows, false
	}
	r, err := fsys.Open(file.Path)
	if err != nil {
		return 0, rows, false
	}
	defer r.Close()
	var feeds, returns int64
	last := byte('\n')
	for buffer := make([]byte, 32<<10); err == nil && feeds < rows; {
		var n int
		n, err = r.Read(buffer)
		if n > 0 {
			feeds += int64(bytes.Count(buffer[:n], []byte{'\n'}))
			returns += int64(bytes.Count(buffer[:n], []byte{'\r'}))
			last = buffer[n-1]
		}
	}
	lines = max(feeds, returns)
	if last != '\n' && last != '\r' {
		lines++
	}
	return lines, rows, err == io.EOF && lines < rows
}

// endMarks close the formats whose labels seldom state a size.
var endMarks = map[string]string{mediatype.PNG: "IEND\xaeB`\x82", mediatype.JPEG: "\xff\xd9"}

// lacksEnd reports whether an image was cut short. Padding to a whole record may
// follow the mark.
func lacksEnd(fsys fs.FS, image volume.File) bool {
	mark, ok := endMarks[mediatype.Of(image.Path)]
	if !ok {
		return false
	}
	file, err := storage.OpenRanged(fsys, image.Path)
	if err != nil {
		return false
	}
	defer file.Close()
	tail := make([]byte, min(image.Size, 4096))
	if n, _ := file.ReadAt(tail, image.Size-int64(len(tail))); n < len(tail) {
		return false
	}
	return !bytes.Contains(tail, []byte(mark))
}

func isBinary(object *pds3.Object) bool {
	return symbol(object, "INTERCHANGE_FORMAT") == "BINARY" || strings.HasSuffix(object.Name, "IMAGE")
}

// isEncoded reports whether an object's dimensions say nothing of its size.
func isEncoded(object *pds3.Object, file string) bool {
	switch symbol(object, "ENCODING_TYPE") {
	case "", "NONE", "UNCOMPRESSED", "RAW":
		packed := []string{mediatype.PDF, "application/zip", "application/gzip"}
		return mediatype.IsImage(file) || slices.Contains(packed, mediatype.Of(file)) ||
			strings.HasSuffix(object.Name, "DOCUMENT")
	}
	return true
}

// objectBytes returns the length of a data object, or 0 if its label does not
// tell. It counts in floating point, which absurd dimensions cannot overflow.
func objectBytes(o *pds3.Object) float64 {
	n := func(keyword string) float64 { return number(o, keyword, 0) }
	switch {
	case n("LINES") > 0:
		samples := n("LINE_SAMPLES") * n("SAMPLE_BITS") / 8 * number(o, "BANDS", 1)
		return n("LINES") * (n("LINE_PREFIX_BYTES") + samples + n("LINE_SUFFIX_BYTES"))
	case n("ROWS") > 0:
		if strings.HasSuffix(o.Name, "SPREADSHEET") {
			return n("ROWS")
		}
		// The last suffix may be the start of a record that belongs to another object.
		return n("ROWS")*(n("ROW_PREFIX_BYTES")+n("ROW_BYTES")+n("ROW_SUFFIX_BYTES")) - n("ROW_SUFFIX_BYTES")
	case n("CORE_ITEM_BYTES") > 0:
		return number(o, "CORE_ITEMS", 0) * n("CORE_ITEM_BYTES")
	case n("AXIS_ITEMS") > 0 && len(o.Objects) == 1:
		return n("AXIS_ITEMS") * objectBytes(o.Objects[0])
	case n("ITEMS") > 0:
		return n("ITEMS") * n("ITEM_BYTES")
	}
	return n("BYTES")
}

// number returns a keyword's value, or the product of a sequence's.
func number(o *pds3.Object, keyword string, absent float64) float64 {
	value, ok := o.Get(keyword)
	if !ok || value.Null() {
		return absent
	}
	product := 1.0
	for _, member := range value.List() {
		n, _ := member.Int()
		product = min(product*float64(max(n, 0)), 1<<62)
	}
	return product
}

func symbol(o *pds3.Object, keyword string) string {
	if value, ok := o.Get(keyword); ok && !value.Null() {
		return strings.ReplaceAll(strings.ToUpper(value.Text()), " ", "_")
	}
	return ""
}
