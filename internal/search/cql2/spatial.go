package cql2

import (
	"fmt"
	"strings"

	"github.com/pds3stac/pds3stac/internal/search/cql2/spatial"
	"github.com/pds3stac/pds3stac/internal/search/filter"
)

var spatialRelations = map[string]func(spatial.Relation) bool{
	"s_intersects": spatial.Relation.Intersects,
	"s_disjoint":   spatial.Relation.Disjoint,
	"s_equals":     spatial.Relation.Equals,
	"s_touches":    spatial.Relation.Touches,
	"s_within":     spatial.Relation.Within,
	"s_contains":   spatial.Relation.Contains,
	"s_overlaps":   spatial.Relation.Overlaps,
	"s_crosses":    spatial.Relation.Crosses,
}

// shape returns nil for the footprint.
func (c *compiler) shape(op string, e Expr) (*spatial.Shape, error) {
	switch e := e.(type) {
	case Geometry:
		return spatial.Checked(e.Geometry)
	case Box:
		return e.Shape()
	}
	t, err := c.term(e)
	if err == nil && t.types != geometryType {
		err = fmt.Errorf("%s takes geometries, not %s; an item's footprint is called %s",
			strings.ToUpper(op), t.name, GeometryProperty)
	}
	return nil, err
}

func (c *compiler) spatialRelation(call Call) (term, error) {
	shapes, err := compileEach(call.Args, func(e Expr) (*spatial.Shape, error) { return c.shape(call.Op, e) })
	if err != nil {
		return term{}, err
	}
	holds, relate := spatialRelations[call.Op], spatial.Relate
	if call.Op == "s_intersects" || call.Op == "s_disjoint" {
		relate = spatial.Meet
	}
	switch {
	case shapes[0] == nil:
		return c.footprintRelation(shapes[1], relate, holds), nil
	case shapes[1] == nil:
		return c.footprintRelation(shapes[0], relate, func(r spatial.Relation) bool { return holds(r.Reversed()) }), nil
	}
	r, err := relate(shapes[0], shapes[1])
	if err != nil {
		return term{}, fmt.Errorf("the geometries cannot be compared: %w", err)
	}
	return constant("", boolType, filter.ValueOf(holds(r))), nil
}

type relater func(a, b *spatial.Shape) (spatial.Relation, error)

// footprintRelation compares each footprint with a shape or, if that is nil, with
// itself. It reads only the footprints whose boxes leave a doubt.
func (c *compiler) footprintRelation(other *spatial.Shape, relate relater, holds func(spatial.Relation) bool) term {
	ifOutside, ifInside := truthFor(holds(spatial.Outside)), truthFor(holds(spatial.Inside))
	decide := func(table filter.Table, row int) truth {
		boxes := table.Boxes(row)
		if len(boxes) == 0 {
			return unknown
		}
		if other == nil {
			return truthFor(holds(spatial.Same))
		}
		switch other.Locate(boxes) {
		case spatial.Exterior:
			return ifOutside
		case spatial.Interior:
			return ifInside
		}
		if c.ctx.Err() != nil {
			return unknown
		}
		r, err := relate(spatial.New(table.Footprint(row)), other)
		if err != nil {
			c.result.undecided.Add(1)
			return unknown
		}
		return truthFor(holds(r))
	}
	return term{types: boolType, bind: func(table filter.Table) evaluator {
		return func(row int) *filter.Value { return decide(table, row).value() }
	}}
}

// regionOf returns the index's own quicker test if a call asks whether the
// footprint touches a sound box, and else nil.
func regionOf(call Call) filter.Node {
	if call.Op != "s_intersects" || len(call.Args) != 2 || call.Args[0] != Expr(Property(GeometryProperty)) {
		return nil
	}
	box, isBox := call.Args[1].(Box)
	if _, err := box.Shape(); !isBox || err != nil {
		return nil
	}
	return box.Region()
}

// Shape refuses a box that leaves the map or is upside down.
func (b Box) Shape() (*spatial.Shape, error) { return spatial.Box(b[0], b[1], b[2], b[3]) }

// Region is the condition that a footprint touches the box.
func (b Box) Region() filter.Node {
	longitudes := filter.Range{Low: b[0], High: b[2]}
	if longitudes.Low > longitudes.High {
		longitudes.High += 360
	}
	return &filter.Regions{Boxes: filter.Box(longitudes, filter.Range{Low: b[1], High: b[3]})}
}
