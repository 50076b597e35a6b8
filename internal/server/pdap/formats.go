package pdap

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/csvcell"
	"github.com/pds3stac/pds3stac/internal/export/votable"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

const pdapVersion = "1.0"

var mediaTypes = map[query.Format]string{
	query.VOTable: votable.MediaType,
	query.XML:     "application/xml; charset=utf-8",
	query.CSV:     "text/csv; charset=utf-8",
	query.HTML:    "text/html; charset=utf-8",
}

// format returns the format that was asked for, or HTML where a person would
// otherwise be left with a file that tells nothing.
func (a *answer) format(r *http.Request) query.Format {
	accept := r.Header.Get("Accept")
	// Java's clients ask for text/html too, but only browsers ask for XHTML.
	isBrowser := strings.Contains(accept, "application/xhtml+xml")
	readsPages := a.request.FromForm || (a.request.Format == query.CSV && strings.HasPrefix(accept, "text/html"))
	switch {
	case readsPages && a.refusal != nil:
	case a.request.FromForm && a.warnings != nil:
	case isBrowser && len(a.form) == 0:
	default:
		return a.request.Format
	}
	return query.HTML
}

func (a *answer) write(w http.ResponseWriter, r *http.Request) error {
	format := a.format(r)
	setHeaders(w, mediaTypes[format])
	w.Header().Add("Vary", "Accept")
	if a.view.pass != nil || format == query.HTML {
		a.Visitor.Mark(w.Header())
	}
	switch {
	case a.refusal == nil && format == query.CSV:
		w.Header().Set("Content-Disposition", "attachment; filename=pdap.csv")
	case a.refusal == nil:
	case format == query.VOTable && a.refusal.Status == http.StatusBadRequest && !a.isFiles:
		// A PDAP client learns of a bad query from QUERY_STATUS, and would not read the body
		// of an HTTP error. The client of the list of files looks at the HTTP status alone.
	default:
		w.WriteHeader(a.refusal.Status)
	}
	switch format {
	case query.XML:
		return a.writeXML(w)
	case query.CSV:
		return a.writeCSV(w)
	case query.HTML:
		return a.writeHTML(r.Context(), w)
	}
	return a.writeVOTable(w)
}

// policy lets a page use our own files, show postcards from anywhere, and talk to a SAMP hub.
const policy = "default-src 'none'; img-src *; style-src 'self'; script-src 'self'; " +
	"connect-src http://localhost:21012; base-uri 'none'; form-action 'self'"

func setHeaders(w http.ResponseWriter, mediaType string) {
	header := w.Header()
	header.Set("Content-Type", mediaType)
	header.Set("Content-Security-Policy", policy)
	header.Set("Cache-Control", "no-cache")
	header.Del("Content-Disposition") // of an attempt that failed before it wrote anything
}

func (a *answer) cause() string {
	if a.refusal == nil {
		return ""
	}
	return a.refusal.Error()
}

// eachRow calls write with the text of each row's cells.
func (a *answer) eachRow(write func(...string) error) error {
	texts := make([]string, len(a.columns))
	return a.rows(func(row []cell) error {
		for i, c := range row {
			texts[i] = strings.Join(c, ",")
		}
		return write(texts...)
	})
}

func (a *answer) columnNames() (names []string) {
	for _, f := range a.columns {
		names = append(names, f.name)
	}
	return names
}

func (a *answer) writeVOTable(w io.Writer) error {
	head := votable.Head{Version: votable.V11, Description: a.title(), Infos: []votable.Info{
		{Name: "PDAP_VERSION", Value: pdapVersion},
		{Name: "QUERY_STATUS", Value: a.status(), Text: a.cause()},
	}}
	if len(a.warnings) > 0 {
		head.Infos = append(head.Infos, votable.Info{Name: "WARNING", Value: strings.Join(a.warnings, "; ")})
	}
	for _, p := range a.inputs {
		input := votable.Field{ID: "INPUT_" + p.Name, Name: "INPUT:" + p.Name, Unit: p.Unit, Description: p.Description}
		param := votable.Param{Field: input, Options: p.Options}
		if p.Options != nil {
			param.Value = p.Options[0]
		}
		head.Params = append(head.Params, param)
	}
	if a.inputs == nil && a.refusal == nil {
		count := func(name string, n int) votable.Param {
			return votable.Param{Field: votable.Field{ID: name, Name: name, Type: votable.Int}, Value: strconv.Itoa(n)}
		}
		head.Params = []votable.Param{
			count("TOTAL_RECORDS", a.total), count(query.PageNumber, a.number), count(query.PageSize, a.end-a.start),
		}
	}
	for _, f := range a.columns {
		column := votable.Field{ID: f.id, Name: f.name, UCD: f.name, UType: f.utype, Unit: f.unit}
		head.Fields = append(head.Fields, column)
	}
	table := votable.NewWriter(w, head)
	if err := a.eachRow(table.Row); err != nil {
		return err
	}
	return table.Close()
}

func (a *answer) writeCSV(w io.Writer) error {
	table := csvcell.NewTable(w)
	table.UseCRLF = true
	if a.refusal != nil {
		return errors.Join(table.Row("QUERY_STATUS", "MESSAGE"), table.Row(a.status(), a.cause()), table.Close())
	}
	table.Row(a.columnNames()...)
	if err := a.eachRow(table.Row); err != nil {
		return err
	}
	return table.Close()
}

// writeXML writes the form of NASA's service, which is that of Solr.
func (a *answer) writeXML(w io.Writer) error {
	out := bufio.NewWriterSize(w, 32<<10)
	element := func(tag, name, content string) {
		out.WriteString("<" + tag)
		if name != "" {
			out.WriteString(` name="`)
			xml.EscapeText(out, []byte(name))
			out.WriteString(`"`)
		}
		out.WriteString(">")
		xml.EscapeText(out, []byte(content))
		out.WriteString("</" + tag + ">")
	}
	array := func(tag, name, suffix string, members []string) {
		out.WriteString(`<arr name="`)
		xml.EscapeText(out, []byte(name))
		out.WriteString(`">`)
		for _, member := range members {
			element(tag, "", member+suffix)
		}
		out.WriteString("</arr>")
	}

	status := 0
	if a.refusal != nil {
		status = a.refusal.Status
	}
	out.WriteString(xml.Header + "<response>\n" + `<lst name="responseHeader">`)
	element("int", "status", strconv.Itoa(status))
	element("int", "QTime", strconv.FormatInt(time.Since(a.began).Milliseconds(), 10))
	element("str", "QUERY_STATUS", a.status())
	if len(a.warnings) > 0 {
		array("str", "warnings", "", a.warnings)
	}
	out.WriteString(`<lst name="params">`)
	for _, name := range slices.Sorted(maps.Keys(a.form)) {
		if values := a.form[name]; len(values) == 1 {
			element("str", name, values[0])
		} else {
			array("str", name, "", values)
		}
	}
	out.WriteString("</lst></lst>\n")
	if a.refusal != nil {
		out.WriteString(`<lst name="error">`)
		element("str", "msg", a.cause())
		out.WriteString("</lst>\n")
	}
	fmt.Fprintf(out, `<result name="response" numFound="%d" start="%d" maxScore="1.0">`+"\n", a.total, a.start)
	err := a.rows(func(row []cell) error {
		out.WriteString("<doc>")
		for i, f := range a.columns {
			switch {
			case len(row[i]) == 0:
			case f.kind == instant:
				array("date", strings.ToLower(f.name), "Z", row[i])
			default:
				array("str", strings.ToLower(f.name), "", row[i])
			}
		}
		_, err := out.WriteString("</doc>\n")
		return err
	})
	if err != nil {
		return err
	}
	out.WriteString("</result>\n</response>\n")
	return out.Flush()
}
