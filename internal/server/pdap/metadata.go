package pdap

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/endpoint"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

// defaultPageSize serves a request that has only PAGE_NUMBER.
const defaultPageSize = 100

// An answer is a table and what is said about it, in no format yet.
type answer struct {
	frame
	view     view
	form     url.Values
	request  *query.Request
	began    time.Time
	dataSets []*index.DataSet // all that the catalogue has
	isFiles  bool             // it answers FilesPath

	refusal  *endpoint.Refusal // nil when the query succeeded
	warnings []string
	inputs   []query.Parameter // only for RESOURCE_CLASS=METADATA
	page
	columns []column
	rows    func(visit func([]cell) error) error // visits those of the page, until the first error

	// subjects visits what the rows describe, if that is products or data sets.
	subjects func(visit func(subject) error) error
}

// A cell holds no value, one, or a list.
type cell []string

func text(s string) cell {
	if s == "" {
		return nil
	}
	return cell{s}
}

// A page is the rows from start up to end, of total.
type page struct{ number, start, end, total int }

func (a *answer) status() string {
	if a.refusal == nil {
		return "OK"
	}
	return strings.TrimSpace("ERROR " + a.refusal.Code)
}

// ServeMetadata answers a search.
func (s *Service) ServeMetadata(w http.ResponseWriter, r *http.Request) { s.serveTable(w, r, false) }

// serveTable answers with a table of what matches, or of its files.
func (s *Service) serveTable(writer http.ResponseWriter, r *http.Request, ofFiles bool) {
	w := &response{ResponseWriter: writer}
	form, formErr := readForm(r)
	fill := s.fill
	if ofFiles {
		fill = s.listFiles
		if !form.Has(query.ResourceClass) {
			form.Set(query.ResourceClass, string(query.Product))
		}
	}
	blank := answer{frame: s.newFrame(r), form: form, began: time.Now(), isFiles: ofFiles}
	blank.Login = blank.loginLink(blank.route(), form)
	told := s.withIndex(w, r, func(x *index.Index) error {
		blank.Catalog, blank.dataSets = x.Title, x.DataSets
		request, parseErr := query.Parse(form, x.Properties)
		blank.request = request
		if formErr != nil {
			return formErr
		}
		if parseErr != nil {
			return endpoint.Refusal{Cause: parseErr, Status: http.StatusBadRequest}
		}
		a := blank
		a.view = view{Service: s, index: x, base: endpoint.BaseURL(s.BaseURL, r), class: request.Class}
		if err := a.takePass(r); err != nil {
			return err
		}
		if err := fill(r.Context(), &a); err != nil {
			return err
		}
		return a.write(w, r)
	})
	if told == nil {
		return
	}
	if blank.request == nil { // There was no index, but the format is still wanted.
		blank.request, _ = query.Parse(form, nil)
	}
	blank.refusal = told
	blank.setTable(nil, query.ResourceClass) // a VOTable needs a column
	blank.write(w, r)
}

func (a *answer) route() string {
	if a.isFiles {
		return FilesPath
	}
	return MetadataPath
}

// fill runs a request. The rows are read only as they are written.
func (s *Service) fill(ctx context.Context, a *answer) error {
	x, request := a.view.index, a.request
	if request.Class == query.Metadata {
		a.describeService()
		return nil
	}
	a.warnings = warnings(x, request)
	searching, cancel := context.WithTimeout(ctx, endpoint.SearchTimeout)
	defer cancel()

	if request.Class == query.DataSet {
		found, err := x.SearchDataSets(searching, request.Filter)
		if err != nil {
			return err
		}
		a.page, err = s.paginate(request, len(found))
		a.describe(pageOf(a, found, func(d *index.DataSet) subject { return subject{&d.Description, d, nil} }))
		return err
	}

	found, err := x.Search(searching, request.Filter)
	if err != nil {
		return err
	}
	if request.Class == query.ProductMetadata {
		return s.listProperties(searching, a, x, request, found)
	}
	a.page, err = s.paginate(request, len(found))
	a.describe(func(visit func(subject) error) error {
		return x.EachProduct(ctx, found[a.start:a.end], func(p *index.Product) error {
			return visit(subject{&p.Description, p.DataSet, p})
		})
	})
	return err
}

// describe makes the answer a table with a row for each subject.
func (a *answer) describe(subjects func(visit func(subject) error) error) {
	a.subjects = subjects
	a.columns = a.view.columns(a.request)
	a.rows = func(visit func([]cell) error) error {
		return subjects(func(s subject) error { return visit(a.row(s)) })
	}
}

func (a *answer) row(s subject) []cell {
	row := make([]cell, len(a.columns))
	for i, c := range a.columns {
		row[i] = c.value(s)
	}
	return row
}

func warnings(x *index.Index, request *query.Request) (list []string) {
	for _, name := range request.Unknown {
		list = append(list, fmt.Sprintf("nothing matches, because %q is not a parameter of this service", name))
	}
	for _, name := range request.Properties {
		isKnown := func(spelling string) bool { return x.Properties[spelling] != 0 }
		if !slices.ContainsFunc(query.Spellings(name), isKnown) {
			list = append(list, fmt.Sprintf("no item has the property %q", name))
		}
	}
	return list
}

// paginate picks the rows to send. LIMIT bounds the matches, and the server's
// limit bounds one answer; when both are passed, the lower is named.
func (s *Service) paginate(request *query.Request, total int) (page, error) {
	p := page{number: max(request.PageNumber, 1), end: total, total: total}
	size := total
	if request.PageSize > 0 || request.PageNumber > 0 {
		size = cmp.Or(request.PageSize, min(defaultPageSize, s.Limit))
		p.start = int(min(int64(p.number-1)*int64(size), int64(total)))
		p.end = p.start + min(size, total-p.start)
	}
	overServer := min(size, total) > s.Limit
	overClient := request.Limit > 0 && total > request.Limit
	if overClient && (!overServer || request.Limit <= s.Limit) {
		err := fmt.Errorf("%d records match, which is more than LIMIT=%d", total, request.Limit)
		return page{}, endpoint.Refusal{Cause: err, Status: http.StatusBadRequest, Code: "606"}
	}
	if overServer {
		err := fmt.Errorf("%d records match, and the server's limit is %d in one answer: "+
			"narrow the query, or page with a PAGE_SIZE of at most that", total, s.Limit)
		return page{}, endpoint.Refusal{Cause: err, Status: http.StatusBadRequest, Code: "605"}
	}
	return p, nil
}

// setTable makes rows that are at hand the whole answer.
func (a *answer) setTable(rows [][]cell, columns ...string) {
	for _, name := range columns {
		a.columns = append(a.columns, column{id: name, name: name})
	}
	a.page = page{number: 1, end: len(rows), total: len(rows)}
	a.rows = pageOf(a, rows, func(row []cell) []cell { return row })
}

// pageOf returns the rows for those members of a list that are on the answer's page.
func pageOf[T, Row any](a *answer, list []T, row func(T) Row) func(visit func(Row) error) error {
	return func(visit func(Row) error) error {
		for _, member := range list[a.start:a.end] {
			if err := visit(row(member)); err != nil {
				return err
			}
		}
		return nil
	}
}

func (a *answer) describeService() {
	a.inputs = query.Parameters
	var rows [][]cell
	for _, p := range a.inputs {
		rows = append(rows, []cell{{p.Name}, text(p.Unit), p.Options, {p.Description}})
	}
	a.setTable(rows, "NAME", "UNIT", "OPTIONS", "DESCRIPTION")
}
