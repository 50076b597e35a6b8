package pdap

import (
	"context"
	"maps"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/endpoint"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

// listProperties answers PRODUCT_METADATA: a row for each property of one item.
func (s *Service) listProperties(
	ctx context.Context, a *answer, x *index.Index, request *query.Request, found []int,
) error {
	if len(found) > 1 {
		return endpoint.Refuse(http.StatusBadRequest,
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
