package strictyaml

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/charset"
)

type kind int

const (
	null kind = iota
	scalar
	list
	mapping
)

func (k kind) String() string {
	return [...]string{"nothing", "a single value", "a list", "keys with values"}[k]
}

// A node is YAML with aliases and merges resolved and scalars left as text.
type node struct {
	Place
	kind   kind
	text   string
	typed  any     // what a scalar is when nothing says otherwise
	keys   []*node // of a mapping
	values []*node
}

// parse gives the parser at most so many keys of a mapping at a time.
func parse(file string, data []byte, mostKeys int) (*node, error) {
	data = charset.Text(data)
	for i, line := range bytes.Split(data, []byte("\n")) {
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, diag.Errorf("config-syntax", file, i+1, "this line is not UTF-8 text").
				WithHint("save the file as UTF-8")
		}
	}
	r := resolver{file: file, anchors: map[string]*node{}}
	tokens := lexer.Tokenize(string(hideColons(data)))
	if t := tooDeep(tokens); t != nil {
		return nil, r.place(t).Errorf("values are nested too deeply here")
	}
	tokens, r.pieces = split(tokens, mostKeys)
	parsed, err := r.parse(tokens)
	if err != nil {
		return nil, err
	}
	root := &node{Place: Place{file, 1, 1}}
	for _, doc := range parsed.Docs {
		if _, directive := doc.Body.(*ast.DirectiveNode); directive || doc.Body == nil {
			continue
		}
		if root.kind != null {
			return nil, r.syntax(doc.Body.GetToken(), "a second document starts here")
		}
		root, err = r.resolve(doc.Body)
		if err != nil {
			return nil, err
		}
	}
	return root, nil
}

// tooDeep finds nesting that would exhaust the parser's memory.
func tooDeep(tokens token.Tokens) *token.Token {
	const maxDepth, maxIndent = 64, 512
	depth := 0
	for _, t := range tokens {
		depth += nesting(t)
		opensBlock := t.Type == token.SequenceEntryType || t.Type == token.MappingKeyType
		if depth > maxDepth || opensBlock && t.Position.Column > maxIndent {
			return t
		}
	}
	return nil
}

// hiddenColon is a noncharacter, so no text holds it.
const hiddenColon = "\ufdd0"

// hideColons disguises the colons inside words. The parser would end a key at
// one in {ssys:targets: Mars}, against YAML's rules.
func hideColons(data []byte) []byte {
	hidden := make([]byte, 0, len(data))
	for i, c := range data {
		innerColon := c == ':' && i > 0 && i+1 < len(data)
		if innerColon && !isAmong(data[i-1], `"'`) && !isAmong(data[i+1], " \t\n,[]{}") {
			hidden = append(hidden, hiddenColon...)
		} else {
			hidden = append(hidden, c)
		}
	}
	return hidden
}

func isAmong(c byte, set string) bool { return strings.IndexByte(set, c) >= 0 }

func showColons(text string) string { return strings.ReplaceAll(text, hiddenColon, ":") }

type resolver struct {
	file    string
	anchors map[string]*node
	pieces  map[*token.Token][]token.Tokens // as split gives them
}

func (r resolver) parse(tokens token.Tokens) (*ast.File, error) {
	parsed, err := parser.Parse(tokens, 0)
	if fault, ok := errors.AsType[yaml.Error](err); ok {
		return nil, r.syntax(fault.GetToken(), fault.GetMessage())
	} else if err != nil {
		return nil, r.syntax(nil, err.Error())
	}
	return parsed, nil
}

// rejoined returns the pairs of a mapping together with those of the pieces that were split off it.
func (r resolver) rejoined(pairs []*ast.MappingValueNode) (all []*ast.MappingValueNode, _ error) {
	for _, pair := range pairs {
		all = append(all, pair)
		for _, piece := range r.pieces[pair.Key.GetToken()] {
			parsed, err := r.parse(piece)
			if err != nil {
				return nil, err
			}
			rest, ok := parsed.Docs[0].Body.(*ast.MappingNode)
			if !ok || len(parsed.Docs) > 1 {
				return nil, r.syntax(piece[0], "keys with values should go on here")
			}
			all = append(all, rest.Values...)
		}
	}
	return all, nil
}

func (r resolver) place(t *token.Token) Place {
	if t == nil || t.Position == nil {
		return Place{r.file, 1, 1}
	}
	return Place{r.file, t.Position.Line, t.Position.Column}
}

func (r resolver) syntax(t *token.Token, message string) error {
	return r.place(t).Mark(diag.Errorf("config-syntax", "", 0, "not valid YAML: %s", showColons(message))).
		WithHint("indent with spaces, and quote a value that starts with * or holds ': ', '{' or '#'")
}

func (r resolver) resolve(source ast.Node) (*node, error) {
	if source == nil {
		return &node{Place: r.place(nil)}, nil
	}
	n := &node{Place: r.place(source.GetToken())}
	switch s := source.(type) {
	case *ast.NullNode, *ast.CommentGroupNode:
	case *ast.TagNode:
		value, err := r.resolve(s.Value)
		if err == nil && s.Start.Value == "!!str" {
			value.typed = value.text
		}
		return value, err
	case *ast.MappingKeyNode:
		return r.resolve(s.Value)
	case *ast.AnchorNode:
		value, err := r.resolve(s.Value)
		r.anchors[s.Name.GetToken().Value] = value
		return value, err
	case *ast.AliasNode:
		name := s.Value.GetToken().Value
		if r.anchors[name] == nil {
			return nil, r.syntax(s.Start, "*"+name+" names no anchor")
		}
		return r.anchors[name], nil
	case *ast.SequenceNode:
		n.kind = list
		for _, member := range s.Values {
			value, err := r.resolve(member)
			if err != nil {
				return nil, err
			}
			n.values = append(n.values, value)
		}
	case *ast.MappingValueNode:
		return n, r.pairs(n, []*ast.MappingValueNode{s})
	case *ast.MappingNode:
		return n, r.pairs(n, s.Values)
	case *ast.LiteralNode:
		n.kind, n.text = scalar, showColons(s.Value.Value)
		n.typed = n.text
	case *ast.StringNode:
		n.kind, n.text = scalar, showColons(s.Value)
		n.typed = n.text
		if number, ok := natural(s.Value).(float64); ok && s.Token.Type == token.StringType { // 1e6
			n.typed = number
		}
	default:
		n.kind, n.text = scalar, source.GetToken().Value
		n.typed = natural(n.text)
	}
	return n, nil
}

func (r resolver) pairs(n *node, pairs []*ast.MappingValueNode) error {
	n.kind = mapping
	pairs, err := r.rejoined(pairs)
	if err != nil {
		return err
	}
	var merged []*node
	seen := map[string]*node{}
	add := func(key, value *node) {
		if seen[key.text] == nil {
			seen[key.text] = key
			n.keys, n.values = append(n.keys, key), append(n.values, value)
		}
	}
	for _, pair := range pairs {
		value, err := r.resolve(pair.Value)
		if err != nil {
			return err
		}
		if _, isEmpty := pair.Value.(*ast.NullNode); isEmpty { // the parser's place for it depends on what follows
			value.Place = r.place(pair.Key.GetToken())
		}
		if pair.Key.IsMergeKey() {
			merged = append(merged, value.members()...)
			continue
		}
		key, err := r.resolve(pair.Key)
		if err != nil {
			return err
		}
		if key.kind != scalar || strings.TrimSpace(key.text) == "" {
			return r.syntax(pair.Key.GetToken(), "a key must be a name")
		}
		if first := seen[key.text]; first != nil && pair.Key.Type() != ast.AliasType { // in another piece
			return r.syntax(pair.Key.GetToken(),
				fmt.Sprintf("mapping key %q already defined at [%d:%d]", key.text, first.Line, first.Column))
		}
		add(key, value)
	}
	if len(n.keys) > 0 {
		n.Place = n.keys[0].Place
	}
	for _, m := range merged {
		if m.kind != mapping {
			return m.Errorf("<< merges keys with values, not %s", m.kind)
		}
		for i, key := range m.keys {
			add(key, m.values[i])
		}
	}
	return nil
}

// members takes a lone value as a list of one.
func (n *node) members() []*node {
	if n.kind == list {
		return n.values
	}
	return []*node{n}
}
