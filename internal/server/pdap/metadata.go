package pdap

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

// defaultPageSize serves a request that has only PAGE_NUMBER.
const defaultPageSize = 100

// An answer is a table and what is said about it, in no format yet.
type answer struct {
	title    string
	form     url.Values
	began    time.Time
	refusal  *refusal // nil when the query succeeded
	warnings []string
	inputs   []query.Parameter // only for RESOURCE_CLASS=METADATA
	page
	columns []column
	rows    func(visit func([]cell) error) error // visits those of the page, until the first error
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
	return strings.TrimSpace("ERROR " + a.refusal.code)
}

// ServeMetadata answers a search.
func (s *Service) ServeMetadata(writer http.ResponseWriter, r *http.Request) {
	w := &response{ResponseWriter: writer}
	form, formErr := readForm(r)
	request, parseErr := query.Parse(form)
	blank := answer{title: "PDAP service", form: form, began: time.Now()}
	told := s.withIndex(w, r, func(x *index.Index) error {
		if formErr != nil {
			return formErr
		}
		if parseErr != nil {
			return refusal{error: parseErr, httpStatus: http.StatusBadRequest}
		}
		a := blank
		if x.Title != "" {
			a.title += ": " + x.Title
		}
		if err := s.fill(&a, x, r, request); err != nil {
			return err
		}
		return a.write(w, request.Format)
	})
	if told != nil {
		blank.refusal = told
		blank.setTable(nil, query.ResourceClass) // a VOTable needs a column
		blank.write(w, request.Format)
	}
}

// fill runs a request. The rows are read only as they are written.
func (s *Service) fill(a *answer, x *index.Index, r *http.Request, request *query.Request) error {
	if request.Class == query.Metadata {
		a.describeService()
		return nil
	}
	a.warnings = warnings(x, request)
	ctx, cancel := context.WithTimeout(r.Context(), searchTimeout)
	defer cancel()
	view := view{base: s.base(r), publisher: s.Publisher, class: request.Class}

	if request.Class == query.DataSet {
		found, err := x.SearchDataSets(ctx, request.Filter)
		if err != nil {
			return err
		}
		a.page, err = s.paginate(request, len(found))
		a.columns = view.columns()
		a.rows = pageOf(a, found, func(d *index.DataSet) []cell { return a.row(subject{&d.Description, d, nil}) })
		return err
	}

	found, err := x.Search(ctx, request.Filter)
	if err != nil {
		return err
	}
	if request.Class == query.ProductMetadata {
		return s.listProperties(ctx, a, x, request, found)
	}
	a.page, err = s.paginate(request, len(found))
	a.columns = view.columns()
	a.rows = func(visit func([]cell) error) error {
		return x.EachProduct(r.Context(), found[a.start:a.end], func(p *index.Product) error {
			return visit(a.row(subject{&p.Description, p.DataSet, p}))
		})
	}
	return err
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
		if !slices.ContainsFunc(query.Spellings(name), func(spelling string) bool { return x.Properties[spelling] != 0 }) {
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
		return page{}, refusal{err, http.StatusBadRequest, "606"}
	}
	if overServer {
		err := fmt.Errorf("%d records match, and the server's limit is %d in one answer: "+
			"narrow the query, or page with a PAGE_SIZE of at most that", total, s.Limit)
		return page{}, refusal{err, http.StatusBadRequest, "605"}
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
func pageOf[T any](a *answer, list []T, row func(T) []cell) func(visit func([]cell) error) error {
	return func(visit func([]cell) error) error {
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

// listProperties answers PRODUCT_METADATA: a row for each property of one item.
func (s *Service) listProperties(
	ctx context.Context, a *answer, x *index.Index, request *query.Request, found []int,
) error {
	if len(found) > 1 {
		return refuse(http.StatusBadRequest,
			"PRODUCT_METADATA describes one product, but %d match: give DATA_SET_ID and PRODUCT_ID, or URN", len(found))
	}
	var rows [][]cell
	err := x.EachProduct(ctx, found, func(p *index.Product) error {
		item, err := s.Catalog.Item(p.Path)
		if err != nil {
			return err
		}
		rows = append(rows, propertyRow("id", item.ID), propertyRow("collection", p.DataSet.Collection))
		for _, key := range slices.Sorted(maps.Keys(item.Properties)) {
			rows = append(rows, propertyRow(key, item.Properties[key]))
		}
		return nil
	})
	a.setTable(rows, "KEY", "TYPE", "VALUE")
	paged := request.PageSize > 0 || request.PageNumber > 0
	if err != nil || !paged {
		return err // one product is within any limit
	}
	a.page, err = s.paginate(&query.Request{PageSize: request.PageSize, PageNumber: request.PageNumber}, len(rows))
	return err
}

func propertyRow(key string, value any) []cell {
	kind := "JSON"
	shown, _ := jsonval.Line(value) // it was decoded from JSON, so it can be encoded
	switch v := value.(type) {
	case bool:
		kind = "BOOLEAN"
	case float64:
		kind = "DOUBLE"
		if v == math.Trunc(v) && math.Abs(v) <= 1<<53 {
			kind = "LONG"
		}
	case string:
		kind, shown = "STRING", v
		if _, err := time.Parse(time.RFC3339Nano, v); err == nil {
			kind = "DATE"
		}
	}
	return []cell{{key}, {kind}, text(shown)}
}
