package cql2

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// reserved are the words that name a property only in double quotes.
var reserved = []string{"and", "or", "not", "like", "between", "in", "is", "div"}

var geometryTypes = []string{
	"Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection",
}

// primary reads a literal, a property, a call, or an expression in parentheses.
func (p *parser) primary() Expr {
	first := p.peek()
	switch {
	case first.kind == numberToken:
		return Number(p.number())
	case first.kind == textToken:
		return Text(unescaper.Replace(p.next().unquoted()))
	case first.kind == nameToken:
		return Property(p.next().unquoted())
	case first.is("("):
		members := list(p, p.expression)
		if len(members) == 1 {
			return members[0]
		}
		return Array(members)
	case first.is("null"):
		p.check(first, errors.New("NULL is not a value; write IS NULL or IS NOT NULL"))
	case first.kind != wordToken || slices.ContainsFunc(reserved, first.is):
		p.expected("a property or a value")
	case first.is("true") || first.is("false"):
		return Bool(p.next().is("true"))
	case slices.ContainsFunc(geometryTypes, first.is) && (p.tokens[1].is("(") || p.tokens[1].is("z")):
		g, err := readGeometry(p.geometry(), 0)
		p.check(first, err)
		return Geometry{g}
	case p.tokens[1].is("("):
		call, err := p.call()
		p.check(first, err)
		return call
	default:
		return Property(p.next().text)
	}
	return nil
}

func (p *parser) number() float64 {
	negative := p.accept("-", "+") == "-"
	if p.peek().kind != numberToken {
		p.expected("a number")
		return 0
	}
	digits := p.next()
	number, err := strconv.ParseFloat(digits.text, 64)
	if err != nil {
		p.check(digits, fmt.Errorf("the number %s is too large", digits))
	}
	if negative {
		return -number
	}
	return number
}

// call reads a name and its arguments, which may spell a literal.
func (p *parser) call() (Expr, error) {
	name := strings.ToLower(p.next().text)
	if arrayRelations[name] != nil {
		return Call{name, list(p, p.arrayMember)}, nil
	}
	args := list(p, p.expression)
	switch name {
	case "bbox":
		return boxOf(args)
	case "interval":
		return newInterval(args)
	case "date", "timestamp":
		return instantOf(name, args)
	}
	return Call{name, args}, nil
}

// arrayMember takes parentheses for a list, even of one member.
func (p *parser) arrayMember() Expr {
	if p.peek().is("(") {
		return Array(list(p, p.arrayMember))
	}
	return p.expression()
}

func instantOf(name string, args []Expr) (Instant, error) {
	var text Text
	if len(args) == 1 {
		text, _ = args[0].(Text)
	}
	switch {
	case text == "":
		return Instant{}, fmt.Errorf("%s takes one text in single quotes", strings.ToUpper(name))
	case name == "date":
		return parseDate(string(text))
	}
	return ParseTimestamp(string(text))
}

// geometry reads well-known text into the form of GeoJSON, so that both
// languages have one reader of geometries.
func (p *parser) geometry() any {
	kind := p.accept(geometryTypes...)
	p.skip("z")
	switch kind {
	case "":
		p.expected("a geometry")
		return nil
	case "GeometryCollection":
		return map[string]any{"type": kind, "geometries": list(p, p.geometry)}
	}
	coordinates := list(p, p.coordinates)
	if kind == "Point" {
		return map[string]any{"type": kind, "coordinates": unwrapped(coordinates)}
	}
	if kind == "MultiPoint" { // each point may have parentheses of its own
		for i, point := range coordinates {
			coordinates[i] = unwrapped(point)
		}
	}
	return map[string]any{"type": kind, "coordinates": coordinates}
}

// coordinates reads a position, or lists of them.
func (p *parser) coordinates() any {
	if p.peek().is("(") {
		return list(p, p.coordinates)
	}
	position := []any{p.number(), p.number()}
	if !p.peek().is(",") && !p.peek().is(")") && p.peek().kind != endToken {
		position = append(position, p.number())
	}
	return position
}

// unwrapped returns the member of a list of one, and any other value as it is.
func unwrapped(value any) any {
	if members, _ := value.([]any); len(members) == 1 {
		return members[0]
	}
	return value
}
