package side

import (
	"bufio"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/pds3"
)

// The headers of the columns by which a row of a CSV file names its product.
var (
	idHeaders     = []string{"PRODUCT_ID", "PRODUCTID", "PRODUCT", "ID"}
	folderHeaders = []string{"PATH_NAME", "PATH", "DIRECTORY", "FOLDER"}
	fileHeaders   = []string{"FILE_SPECIFICATION_NAME", "FILE_PATH", "FILE_NAME", "FILENAME", "FILE", "LABEL"}
)

func isKey(name string) bool {
	return slices.Contains(idHeaders, name) || slices.Contains(folderHeaders, name) || slices.Contains(fileHeaders, name)
}

// A header is the row that names the columns of a CSV file.
type header struct {
	columns   []pds3.Column
	delimiter rune
	lastLine  int
	end       int64 // the offset of what follows it
}

// findHeader takes the first line that some delimiter cuts into several cells, one of
// which is a key. The lines above it are a title.
func findHeader(name string, text *io.SectionReader) (header, error) {
	const mostLines = 20
	lines := bufio.NewReader(io.NewSectionReader(text, 0, longestHeader))
	var start int64
	var found header
	for line := 1; line <= mostLines; line++ {
		if h, ok := headerAt(text, start, line); ok && (found.columns == nil || found.isTitleOf(h)) {
			found = h
		}
		skipped, _ := lines.ReadString('\n')
		start += int64(len(skipped))
	}
	if found.columns != nil {
		return found, found.checkNames(name)
	}
	return header{}, diag.Errorf("csv-header-missing", name, 1,
		"none of the first %d lines is a header with a column for the product and one more", mostLines).
		WithHint("name a column PRODUCT_ID or FILE_SPECIFICATION_NAME, and save the sheet as CSV")
}

const longestHeader = 1 << 20 // bytes

// headerAt reads a line as a header, and reports whether it may be one.
func headerAt(text *io.SectionReader, start int64, line int) (header, bool) {
	for _, delimiter := range ";\t,|" {
		r := newReader(io.NewSectionReader(text, start, longestHeader), delimiter)
		record, _ := r.Read()
		if len(record) < 2 {
			continue
		}
		h := header{columns: columnsOf(record), delimiter: delimiter, end: start + r.InputOffset()}
		if slices.ContainsFunc(h.columns, func(c pds3.Column) bool { return isKey(c.Name) }) {
			last, _ := r.FieldPos(len(record) - 1)
			h.lastLine = line + last - 1 + strings.Count(record[len(record)-1], "\n")
			return h, true
		}
	}
	return header{}, false
}

// isTitleOf tells a line such as "File;march.xlsx" from the header below it.
// That has a key of two words, which no row has as a value.
func (h header) isTitleOf(below header) bool {
	isSureKey := func(c pds3.Column) bool { return isKey(c.Name) && strings.Contains(c.Name, "_") }
	return !slices.ContainsFunc(h.columns, isSureKey) && slices.ContainsFunc(below.columns, isSureKey)
}

func (h header) checkNames(file string) error {
	seen := map[string]bool{}
	for _, column := range h.columns {
		if column.Name != "" && seen[column.Name] {
			return diag.Errorf("csv-header-repeated", file, h.lastLine, "two columns are named %s", column.Name).
				WithHint("rename one of them")
		}
		seen[column.Name] = true
	}
	return nil
}

var unitInHeader = regexp.MustCompile(`(?s)^(.+?)\s*[(\[<]\s*(.*?)\s*[)\]>]$`)

// columnsOf spells headers as keywords: "Phase angle (deg)" is PHASE_ANGLE, in deg.
func columnsOf(record []string) (columns []pds3.Column) {
	isBreak := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != ':' }
	for _, cell := range record {
		name, unit := strings.TrimSpace(cell), ""
		if parts := unitInHeader.FindStringSubmatch(name); parts != nil {
			name, unit = parts[1], strings.ReplaceAll(parts[2], "°", "deg")
		}
		name = strings.ToUpper(strings.Join(strings.FieldsFunc(name, isBreak), "_"))
		columns = append(columns, pds3.Column{Name: name, Unit: unit, Items: 1, Object: &pds3.Object{}})
	}
	return columns
}
