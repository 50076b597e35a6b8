package pdap

import (
	"context"
	"net/http"
	"slices"

	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/endpoint"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

// ServeFiles answers a search with a row for each file of each product, as ESA's archive does.
func (s *Service) ServeFiles(w http.ResponseWriter, r *http.Request) { s.serveTable(w, r, true) }

var fileColumns = []string{
	"ProductId", "Filename", "Reference", "DataSetId", "URN", "Roles", "Location", "Size", "Checksum", "ChecksumType",
}

func (a *answer) fileRow(p *index.Product, f index.File) []cell {
	v, facts := &a.view, fileCells(f)
	row := []cell{
		text(p.ID), facts[0], text(v.address(p.Path, f.Href)), text(p.DataSet.ID), text(p.FullID()),
		f.Roles, text(string(v.locate(p, f.Href))), facts[1], facts[2], facts[3],
	}
	if a.request.ShowProprietary {
		row = append(row, accessCell(v.pass.Reference(p, f.Href)))
	}
	return row
}

// listFiles runs a request for files. Its pages and limits count files, not products.
func (s *Service) listFiles(ctx context.Context, a *answer) error {
	x := a.view.index
	if a.request.Class == query.Metadata {
		a.describeService()
		return nil
	}
	a.warnings = warnings(x, a.request)
	found, before, err := countFiles(ctx, x, a.request)
	if err != nil {
		return err
	}
	a.page, err = s.paginate(a.request, before[len(found)])
	for _, name := range fileColumns {
		c := column{id: name, name: name}
		if name == "Reference" {
			c.kind = link
		}
		a.columns = append(a.columns, c)
	}
	if a.request.ShowProprietary {
		a.columns = append(a.columns, column{id: hasAccess, name: hasAccess})
	}
	// The page lies within the products from first up to last.
	afterFirst, _ := slices.BinarySearch(before, a.start+1)
	first := afterFirst - 1
	last, _ := slices.BinarySearch(before, a.end)
	a.rows = func(visit func([]cell) error) error {
		row := before[first]
		return x.EachProduct(ctx, found[first:max(first, last)], func(p *index.Product) error {
			for _, f := range distinctFiles(p) {
				row++
				if row <= a.start || row > a.end {
					continue
				}
				if err := visit(a.fileRow(p, f)); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return err
}

// countFiles returns the products that match, and how many files come before each and before the end.
func countFiles(ctx context.Context, x *index.Index, request *query.Request) (found, before []int, err error) {
	ctx, cancel := context.WithTimeout(ctx, endpoint.SearchTimeout)
	defer cancel()
	found, err = x.Search(ctx, request.Filter)
	if err != nil {
		return nil, nil, err
	}
	before = []int{0}
	err = x.EachProduct(ctx, found, func(p *index.Product) error {
		before = append(before, before[len(before)-1]+len(distinctFiles(p)))
		return nil
	})
	return found, before, err
}
