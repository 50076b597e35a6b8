package pdap

import (
	"bufio"
	"context"
	"embed"
	"html/template"
	"io"
	"maps"
	"net/http"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/server/access"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

//go:embed templates
var templateFiles embed.FS

var templates = template.Must(template.New("").
	Funcs(template.FuncMap{"count": words.GroupedCount, "number": words.Grouped}).
	ParseFS(templateFiles, "templates/*.html"))

// A frame is what every page has around its content.
type frame struct {
	Catalog         string // the catalogue's title
	Root            string // leads from the page to the server's top, so that links work behind a proxy
	SiteSearch      string // the site's search page, if there is one
	IsHome, IsLogin bool
	Visitor         access.Visitor
	Login           string // leads to the login form
}

func (s *Service) newFrame(r *http.Request) frame {
	f := frame{Root: "./" + strings.Repeat("../", max(strings.Count(r.URL.Path, "/")-1, 0))}
	f.Visitor, f.Login = access.VisitorOf(r), f.loginLink("", nil)
	f.SiteSearch = s.Files.SiteSearch()
	return f
}

func (f frame) title() string {
	if f.Catalog == "" {
		return "PDAP service"
	}
	return "PDAP service: " + f.Catalog
}

// A searchPage is all of a page but its rows.
type searchPage struct {
	frame
	Form          searchForm
	Status, Cause string
	Warnings      []string
	Results       *results // nil for the form alone
}

// The results say what was found, and lead to more of it.
type results struct {
	Noun               string // what a row is
	Reading            []string
	AsPeriod           string // the search that was probably meant
	First, Last, Total int
	Previous, Next     string
	Saves              []anchor // none if the server would refuse so many rows
	Limit              int
	VOTable            string   // the address of all the rows
	Columns            []string // only where the rows are no cards
}

// An anchor is text, and where it leads if anywhere.
type anchor struct{ Text, URL string }

// writeHTML writes the search form, filled in, and what it found.
func (a *answer) writeHTML(ctx context.Context, w io.Writer) error {
	page := searchPage{frame: a.frame, Form: a.searchForm(), Status: a.status(), Cause: a.cause(), Warnings: a.warnings}
	if a.inputs == nil && a.refusal == nil {
		page.Results = a.results()
	}
	out := bufio.NewWriterSize(w, 32<<10)
	if err := templates.ExecuteTemplate(out, "head", page); err != nil {
		return err
	}
	if page.Results != nil {
		if err := a.writeRows(ctx, out); err != nil {
			return err
		}
	}
	if err := templates.ExecuteTemplate(out, "foot", page); err != nil {
		return err
	}
	return out.Flush()
}

func (a *answer) writeRows(ctx context.Context, out io.Writer) error {
	if a.subjects != nil {
		return a.subjects(func(s subject) error {
			c, err := a.card(ctx, s)
			if err != nil {
				return err
			}
			return templates.ExecuteTemplate(out, "card", c)
		})
	}
	return a.rows(func(row []cell) error { return templates.ExecuteTemplate(out, "row", a.anchors(row)) })
}

func (a *answer) anchors(row []cell) []anchor {
	list := make([]anchor, len(row))
	for i, c := range row {
		list[i].Text = strings.Join(c, ",")
		if a.columns[i].kind == link {
			list[i].URL = list[i].Text
		}
	}
	return list
}

var nouns = map[query.Class]string{
	query.DataSet: "data set", query.Product: "product", query.MapProjected: "product", query.ProductMetadata: "value",
}

func (a *answer) results() *results {
	r := &results{Noun: nouns[a.request.Class], Reading: a.request.Reading, AsPeriod: a.asPeriod(),
		First: a.start + 1, Last: a.end, Total: a.total, Limit: a.view.Limit}
	if a.isFiles {
		r.Noun = "file"
	}
	if a.subjects == nil {
		r.Columns = a.columnNames()
	}
	if a.number > 1 {
		r.Previous = "?" + a.changed(query.PageNumber, strconv.Itoa(a.number-1))
	}
	if a.end < a.total {
		r.Next = "?" + a.changed(query.PageNumber, strconv.Itoa(a.number+1))
	}
	if a.total > r.Limit {
		return r
	}
	whole := func(format query.Format) string {
		return "?" + a.changed(query.ReturnType, string(format),
			query.PageSize, "", query.PageNumber, "", query.Form, "")
	}
	r.Saves = []anchor{{"CSV", whole(query.CSV)}, {"VOTable", whole(query.VOTable)}}
	r.VOTable = a.view.base + a.route() + whole(query.VOTable)
	return r
}

// changed returns the request's parameters with some set anew, from pairs of a
// name and a value. An empty value removes one.
func (a *answer) changed(pairs ...string) string {
	form := maps.Clone(a.form)
	for i := 0; i < len(pairs); i += 2 {
		form.Set(pairs[i], pairs[i+1])
	}
	return query.Normalize(form).Encode()
}

// asPeriod returns the search for a period, if START_TIME and STOP_TIME look like its two ends.
func (a *answer) asPeriod() string {
	isOneTime := func(name string) bool {
		return len(a.form[name]) == 1 && !strings.ContainsAny(a.form.Get(name), "/,")
	}
	if !isOneTime(query.StartTime) || !isOneTime(query.StopTime) {
		return ""
	}
	return "?" + a.changed(query.PeriodFrom, a.form.Get(query.StartTime), query.PeriodTo, a.form.Get(query.StopTime),
		query.StartTime, "", query.StopTime, "", query.PageNumber, "")
}
