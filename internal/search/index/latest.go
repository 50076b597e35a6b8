package index

import (
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

// Latest is the filter that holds for a product unless its item is deprecated.
type Latest struct{}

func (Latest) Bind(t filter.Table) filter.Test {
	column := t.Column(field.Deprecated)
	return column.Remember(func(row int) bool {
		value := column.At(row)
		return value.Kind != filter.Bool || value.Number == 0
	})
}
