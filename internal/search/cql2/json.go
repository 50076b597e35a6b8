package cql2

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// ParseJSON reads a filter in CQL2 JSON.
func ParseJSON(text string) (Expr, error) {
	value, err := decode(text)
	if err != nil {
		return nil, err
	}
	return fromJSON(value, 0)
}

func decode(text string) (value any, err error) {
	if len(text) > MaxSize {
		return nil, errTooLarge
	}
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		return nil, fmt.Errorf("it is not JSON: %w", err)
	}
	return value, nil
}

func fromJSON(value any, depth int) (Expr, error) {
	if depth > MaxDepth {
		return nil, errTooDeep
	}
	switch value := value.(type) {
	case string:
		return Text(value), nil
	case float64:
		return Number(value), nil
	case bool:
		return Bool(value), nil
	case []any:
		return fromList(value, depth)
	case map[string]any:
		return fromObject(value, depth)
	}
	return nil, errors.New(`null is not a value; test for it with the op "isNull"`)
}

func fromList(list []any, depth int) (members Array, err error) {
	for _, value := range list {
		member, err := fromJSON(value, depth+1)
		if err != nil {
			return nil, err
		}
		members = append(members, member)
	}
	return members, nil
}

func fromObject(object map[string]any, depth int) (Expr, error) {
	if object["type"] != nil {
		g, err := readGeometry(object, depth)
		return Geometry{g}, err
	}
	keys := strings.Join(slices.Sorted(maps.Keys(object)), ", ")
	text, isText := object[keys].(string)
	list, isList := object[keys].([]any)
	switch {
	case keys == "args, op":
		return fromCall(object, depth)
	case keys == "property" && isText:
		return Property(text), nil
	case keys == "timestamp" && isText:
		return ParseTimestamp(text)
	case keys == "date" && isText:
		return parseDate(text)
	case (keys == "interval" || keys == "bbox") && isList:
		members, err := fromList(list, depth)
		if err != nil {
			return nil, err
		}
		if keys == "bbox" {
			return boxOf(members)
		}
		return newInterval(members)
	}
	return nil, fmt.Errorf("an object with the members %s is not CQL2: expected op and args; "+
		"property, timestamp or date with text; interval or bbox with a list; or a geometry", jsonval.Quote(keys))
}

func fromCall(object map[string]any, depth int) (Expr, error) {
	op, isText := object["op"].(string)
	list, isList := object["args"].([]any)
	if !isText || !isList {
		return nil, errors.New(`"op" must be text, and "args" a list`)
	}
	args, err := fromList(list, depth)
	if err != nil {
		return nil, err
	}
	op = strings.ToLower(op)
	// Drafts of CQL2 gave the two bounds as one list, and clients still do.
	if op == "between" && len(args) == 2 {
		bounds, _ := args[1].(Array)
		args = append(args[:1], bounds...)
	}
	return Call{op, args}, nil
}
