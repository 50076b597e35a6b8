package strictyaml

import (
	"github.com/goccy/go-yaml/token"
)

// keysAtOnce is how many keys of a mapping the parser is given at a time. Its work
// grows with the square of their number.
const keysAtOnce = 128

// A splitter cuts long indented mappings into pieces that can be parsed on their own.
type splitter struct {
	tokens     token.Tokens
	startsLine []bool // outside any brackets, and not as a comment or a block of text
	most       int    // keys in a piece

	// The later pieces of a mapping, by the last key of the first, which stays in place.
	pieces map[*token.Token][]token.Tokens
}

// split returns the tokens that stay, and the pieces that were taken out.
func split(tokens token.Tokens, most int) (token.Tokens, map[*token.Token][]token.Tokens) {
	s := splitter{tokens, make([]bool, len(tokens)), most, map[*token.Token][]token.Tokens{}}
	depth, line, isText := 0, 0, false
	for i, t := range tokens {
		if t.Type == token.CommentType {
			continue
		}
		s.startsLine[i] = depth == 0 && !isText && t.Position.Line > line
		if !isText {
			line = t.Position.Line
		}
		isText = t.Type == token.LiteralType || t.Type == token.FoldedType
		depth += nesting(t)
	}
	return s.appendShortened(nil, 0, len(tokens)), s.pieces
}

// nesting is 1 for an opening bracket, and -1 for a closing one.
func nesting(t *token.Token) int {
	switch t.Type {
	case token.SequenceStartType, token.MappingStartType:
		return 1
	case token.SequenceEndType, token.MappingEndType:
		return -1
	}
	return 0
}

// appendShortened appends a range of the tokens, without the later pieces of its mappings.
func (s *splitter) appendShortened(out token.Tokens, from, to int) token.Tokens {
	for at := from; at < to; {
		if !s.isKey(at) {
			out = append(out, s.tokens[at])
			at++
			continue
		}
		column := s.tokens[at].Position.Column
		var lastKept *token.Token
		var pieces []token.Tokens
		for keys := 0; at < to && s.isKey(at) && s.tokens[at].Position.Column == column; keys++ {
			if keys > 0 && keys%s.most == 0 {
				pieces = append(pieces, nil)
			}
			piece := &out
			if pieces == nil {
				lastKept = s.tokens[at]
			} else {
				piece = &pieces[len(pieces)-1]
			}
			end := s.entryEnd(at, to)
			*piece = s.appendShortened(append(*piece, s.tokens[at]), at+1, end)
			at = end
		}
		if pieces != nil {
			s.pieces[lastKept] = pieces
		}
	}
	return out
}

func (s *splitter) isKey(at int) bool {
	return s.startsLine[at] && at+1 < len(s.tokens) && s.tokens[at+1].Type == token.MappingValueType &&
		s.tokens[at+1].Position.Line == s.tokens[at].Position.Line && s.tokens[at].Type != token.SequenceEntryType
}

// entryEnd returns where the value of a key ends. A list may be indented no further than its key.
func (s *splitter) entryEnd(key, to int) int {
	column := s.tokens[key].Position.Column
	for at := key + 1; at < to; at++ {
		t := s.tokens[at]
		isInside := t.Position.Column > column || t.Position.Column == column && t.Type == token.SequenceEntryType
		if s.startsLine[at] && !isInside {
			return at
		}
	}
	return to
}
