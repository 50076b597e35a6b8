package pdap

import (
	"bufio"
	_ "embed"
	"html/template"
	"io"
	"maps"
	"strconv"

	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

//go:embed answer.html
var pageSource string

var pageTemplate = template.Must(template.New("").Parse(pageSource))

// An htmlHead is all of a page but its rows.
type htmlHead struct {
	Title, Status, Cause string
	Warnings             []string
	Inputs               []query.Parameter
	Columns              []string
	First, Last, Total   int
	Previous, Next       template.URL
}

type htmlCell struct {
	Text        string
	Link, Image bool
}

// writeHTML writes a table of results or, for the service's metadata, a search form.
func (a *answer) writeHTML(w io.Writer) error {
	head := htmlHead{Title: a.title, Status: a.status(), Cause: a.cause(), Warnings: a.warnings,
		Inputs: a.inputs, Columns: a.columnNames(), First: a.start + 1, Last: a.end, Total: a.total}
	if a.number > 1 {
		head.Previous = a.pageLink(a.number - 1)
	}
	if a.end < a.total {
		head.Next = a.pageLink(a.number + 1)
	}
	out := bufio.NewWriterSize(w, 32<<10)
	if err := pageTemplate.ExecuteTemplate(out, "head", head); err != nil {
		return err
	}
	if a.inputs == nil {
		cells := make([]htmlCell, len(a.columns))
		err := a.eachRow(func(row ...string) error {
			for i, f := range a.columns {
				cells[i] = htmlCell{Text: row[i], Link: f.kind == link, Image: f.kind == image && row[i] != ""}
			}
			return pageTemplate.ExecuteTemplate(out, "row", cells)
		})
		if err != nil {
			return err
		}
	}
	if err := pageTemplate.ExecuteTemplate(out, "foot", head); err != nil {
		return err
	}
	return out.Flush()
}

func (a *answer) pageLink(number int) template.URL {
	form := maps.Clone(a.form)
	form.Set(query.PageNumber, strconv.Itoa(number))
	return template.URL("?" + form.Encode())
}
