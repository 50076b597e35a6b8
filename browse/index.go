package browse

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
)

var columns = [...]struct{ name, dataType, description string }{
	{"FILE_SPECIFICATION_NAME", "CHARACTER", "Path of the browse label from the volume's root."},
	{"PRODUCT_ID", "CHARACTER", "Identifier of the browse product."},
	{"SOURCE_PRODUCT_ID", "CHARACTER", "A data product that the browse product shows."},
	{"PRODUCT_CREATION_TIME", "TIME", "When the browse product was made."},
	{"DATA_SET_ID", "CHARACTER", "Data set of the browse product."},
	{"RELEASE_ID", "CHARACTER", "Release of the browse product."},
	{"REVISION_ID", "CHARACTER", "Revision within that release."},
	{"BROWSE_USAGE_ID", "CHARACTER", "PRIMARY, SECONDARY or N/A."},
}

// The positions of two of the columns.
const sourceColumn, dataSetColumn = 2, 4

type cells [len(columns)]string

// An Index is a BROWSE_INDEX made from browse labels, ready to be written.
type Index struct {
	rows     claimStore // used for its packing only: the cells of a row are the texts of a claim
	widths   [len(columns)]int
	volumeID string
	dataSets map[string]bool
	latest   time.Time
	patterns []string
}

// NewIndex reads a volume's browse labels, as [Load] does, and makes a row for
// each source product of each. An existing index is not read. A label that
// cannot be read or listed is left out, and reported as an error.
func NewIndex(ctx context.Context, fsys fs.FS, rules Rules, workers int, report diag.Reporter) (*Index, error) {
	a, err := newArchive(fsys, rules, workers)
	if err != nil {
		return nil, err
	}
	a.extras = nil
	x := &Index{dataSets: map[string]bool{}}
	if ids, _ := identifiers(a.description(), "VOLUME_ID"); len(ids) > 0 && printable(ids[0]) {
		x.volumeID = ids[0]
	}
	for _, folder := range a.folders {
		if printable(folder) {
			x.patterns = append(x.patterns, folder+"/*")
		}
	}
	dataSet := a.soleDataSet()

	type result struct {
		*record
		rows []cells
	}
	err = parallel.Map(ctx, workers, a.walk(), func(f find) (result, error) {
		if f.label == "" {
			return result{record: &record{findings: f.skipped}}, nil
		}
		r := a.read(f)
		r.dataSets = cmp.Or(r.dataSets, dataSet)
		return result{r, r.rows()}, nil
	}, func(r result) error {
		for _, i := range r.blocking {
			r.findings[i].Severity = diag.Error
		}
		for _, f := range r.findings {
			report(f)
		}
		for _, row := range r.rows {
			x.add(row)
		}
		if len(r.rows) > 0 {
			x.dataSets[r.rows[0][dataSetColumn]] = true
			created, ok := lookup(&r.label.Object, "PRODUCT_CREATION_TIME").Time()
			if ok && created.After(x.latest) {
				x.latest = created
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	x.rows.seal()
	delete(x.dataSets, "N/A")
	return x, nil
}

// rows returns none for a label that is of no browse product.
func (r *record) rows() (rows []cells) {
	if len(r.images) == 0 && len(r.sources) == 0 && r.declared == notApplicable {
		return nil
	}
	text := func(keyword string) string { return cmp.Or(lookup(&r.label.Object, keyword).ID(), "N/A") }
	dataSet, _, _ := strings.Cut(r.dataSets, "\n")
	name := filename.Plain(r.path)
	row := cells{
		name, cmp.Or(r.id, stem(path.Base(name))), "N/A", text("PRODUCT_CREATION_TIME"),
		cmp.Or(dataSet, "N/A"), text("RELEASE_ID"), text("REVISION_ID"), strings.ToUpper(text("BROWSE_USAGE_ID")),
	}
	for _, cell := range append(row[:], r.sources...) {
		if !printable(cell) {
			r.report(diag.Errorf("browse-index-cell", r.path, 0,
				"%q cannot stand in an ASCII table, so this label is left out", cell).
				WithHint("use printable ASCII characters, and no double quote"))
			return nil
		}
	}
	if len(r.sources) == 0 {
		r.report(diag.Warnf("browse-source-absent", r.path, 0,
			"the label has no SOURCE_PRODUCT_ID, so its row has N/A").
			WithHint("name the data product that the image shows"))
		return []cells{row}
	}
	for _, source := range r.sources {
		row[sourceColumn] = source
		rows = append(rows, row)
	}
	return rows
}

func printable(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' })
}

func (x *Index) add(row cells) {
	for i, cell := range row {
		x.widths[i] = max(x.widths[i], len(cell))
	}
	x.rows.add(claim{label: row[0], image: row[1], name: row[2], title: row[3], dataSets: strings.Join(row[4:], "\n")})
}

// Rows returns the number of rows.
func (x *Index) Rows() int { return x.rows.count }

// WriteTable writes BROWSE_INDEX.TAB: quoted cells in records of one length, ended by CR LF.
func (x *Index) WriteTable(w io.Writer) error {
	out := bufio.NewWriter(w)
	for n := range x.rows.count {
		c := x.rows.get(n)
		for i, cell := range append([]string{c.label, c.image, c.name, c.title}, strings.Split(c.dataSets, "\n")...) {
			if i > 0 {
				out.WriteByte(',')
			}
			fmt.Fprintf(out, `"%-*s"`, x.widths[i], cell)
		}
		out.WriteString("\r\n")
	}
	return out.Flush()
}

// WriteLabel writes BROWSE_INDEX.LBL. Its creation time is that of the latest
// browse product, so that the same labels always give the same bytes.
func (x *Index) WriteLabel(w io.Writer) error {
	out := bufio.NewWriter(w)
	line := func(keyword string, value any) { fmt.Fprintf(out, "%-23s = %v\r\n", keyword, value) }
	// Each cell has two quotes and a comma or, in the last, a CR. One more byte is the LF.
	rowBytes := 1
	for _, width := range x.widths {
		rowBytes += width + 3
	}
	line("PDS_VERSION_ID", "PDS3")
	line("RECORD_TYPE", "FIXED_LENGTH")
	line("RECORD_BYTES", rowBytes)
	line("FILE_RECORDS", x.Rows())
	line("^INDEX_TABLE", quoted("BROWSE_INDEX.TAB"))
	if x.volumeID != "" {
		line("VOLUME_ID", quoted(x.volumeID))
	}
	if len(x.dataSets) > 0 {
		line("DATA_SET_ID", quoted(slices.Sorted(maps.Keys(x.dataSets))...))
	}
	line("PRODUCT_ID", quoted("BROWSE_INDEX"))
	if !x.latest.IsZero() {
		line("PRODUCT_CREATION_TIME", x.latest.UTC().Format("2006-01-02T15:04:05"))
	}
	line("OBJECT", "INDEX_TABLE")
	line("  INTERCHANGE_FORMAT", "ASCII")
	line("  INDEX_TYPE", "SINGLE")
	line("  INDEXED_FILE_NAME", quoted(x.patterns...))
	line("  ROWS", x.Rows())
	line("  ROW_BYTES", rowBytes)
	line("  COLUMNS", len(columns))
	line("  DESCRIPTION", quoted("A row for each source of each browse product."))
	start := 2
	for i, column := range columns {
		line("  OBJECT", "COLUMN")
		line("    NAME", column.name)
		line("    COLUMN_NUMBER", i+1)
		line("    DATA_TYPE", column.dataType)
		line("    START_BYTE", start)
		line("    BYTES", x.widths[i])
		line("    DESCRIPTION", quoted(column.description))
		line("  END_OBJECT", "COLUMN")
		start += x.widths[i] + 3
	}
	line("END_OBJECT", "INDEX_TABLE")
	out.WriteString("END\r\n")
	return out.Flush()
}

// quoted returns one text, or a set of several, as a label writes it.
func quoted(texts ...string) string {
	all := `"` + strings.Join(texts, "\",\r\n"+strings.Repeat(" ", 27)+`"`) + `"`
	if len(texts) > 1 {
		return "{" + all + "}"
	}
	return all
}
