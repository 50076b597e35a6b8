package cql2

import (
	"errors"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// ParseGeometry reads a GeoJSON geometry.
func ParseGeometry(text string) (Geometry, error) {
	value, err := decode(text)
	if err != nil {
		return Geometry{}, err
	}
	g, err := readGeometry(value, 0)
	return Geometry{g}, err
}

// readGeometry is stricter than orb's reader, which takes a missing coordinate for 0.
func readGeometry(value any, depth int) (orb.Geometry, error) {
	if depth > MaxDepth {
		return nil, errTooDeep
	}
	object := jsonval.Object(value)
	kind, coordinates := jsonval.Text(object["type"]), object["coordinates"]
	switch kind {
	case "Point":
		return readPoint(coordinates)
	case "MultiPoint":
		return readEach[orb.MultiPoint](coordinates, readPoint)
	case "LineString":
		return readLine(coordinates)
	case "MultiLineString":
		return readEach[orb.MultiLineString](coordinates, readLine)
	case "Polygon":
		return readPolygon(coordinates)
	case "MultiPolygon":
		return readEach[orb.MultiPolygon](coordinates, readPolygon)
	case "GeometryCollection":
		readMember := func(member any) (orb.Geometry, error) { return readGeometry(member, depth+1) }
		return readEach[orb.Collection](object["geometries"], readMember)
	}
	return nil, fmt.Errorf("the type %s is not that of a GeoJSON geometry, such as Polygon", jsonval.Quote(kind))
}

func readEach[List ~[]Member, Member any](value any, read func(any) (Member, error)) (members List, err error) {
	if len(jsonval.List(value)) == 0 {
		return nil, errors.New("the geometry lacks a list where its type needs one, or the list is empty")
	}
	for _, each := range jsonval.List(value) {
		member, err := read(each)
		if err != nil {
			return nil, err
		}
		members = append(members, member)
	}
	return members, nil
}

var errPosition = errors.New("a position of the geometry is not a longitude, a latitude and perhaps a height")

func readPoint(value any) (orb.Point, error) {
	numbers, err := readEach[[]float64](value, readCoordinate)
	if err != nil || len(numbers) < 2 || len(numbers) > 3 {
		return orb.Point{}, errPosition
	}
	return orb.Point(numbers[:2]), nil
}

func readCoordinate(value any) (float64, error) {
	number, ok := value.(float64)
	if !ok {
		return 0, errPosition
	}
	return number, nil
}

func readLine(value any) (orb.LineString, error) { return readEach[orb.LineString](value, readPoint) }
func readRing(value any) (orb.Ring, error)       { return readEach[orb.Ring](value, readPoint) }
func readPolygon(value any) (orb.Polygon, error) { return readEach[orb.Polygon](value, readRing) }
